/** Standard errors of a linear model's coefficients, computed in twice the precision of a double. */
@NullMarked
package dev.surestep.models.internal.inference;

import org.jspecify.annotations.NullMarked;
