/** Rows that are read a partition at a time: on a cluster, or from disk. */
@NullMarked
package dev.surestep.models.internal.linear.partitions;

import org.jspecify.annotations.NullMarked;
