/** The centred and scaled variables in which solvers see a linear objective. */
@NullMarked
package dev.surestep.core.internal.scaling;

import org.jspecify.annotations.NullMarked;
