/** Picks a penalty by cross-validation along a warm-started path. */
@NullMarked
package dev.surestep.models.internal.tuning;

import org.jspecify.annotations.NullMarked;
