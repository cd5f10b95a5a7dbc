/** Newton steps for a linear objective: one form of the Hessian to a file, and {@code Forms}, which chooses. */
@NullMarked
package dev.surestep.models.internal.linear.curvature;

import org.jspecify.annotations.NullMarked;
