/** Parses LIBSVM text in parallel chunks, and joins them into one table. */
@NullMarked
package dev.surestep.models.internal.read.libsvm;

import org.jspecify.annotations.NullMarked;
