/** Additive models: the choice of their terms and strengths, and the convex problem that those leave. */
@NullMarked
package dev.surestep.models.internal.additive;

import org.jspecify.annotations.NullMarked;
