/** All of a fit on a cluster that needs no class of Spark's. */
@NullMarked
package dev.surestep.models.internal.cluster;

import org.jspecify.annotations.NullMarked;
