/** Makes tables of a caller's arrays. */
@NullMarked
package dev.surestep.models.internal.read.arrays;

import org.jspecify.annotations.NullMarked;
