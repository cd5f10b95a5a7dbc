/** The training objective of a linear model, as solvers see it. */
@NullMarked
package dev.surestep.models.internal.linear.objective;

import org.jspecify.annotations.NullMarked;
