/** The solvers that step on a few rows at a time: stochastic gradient descent and variance reduction. */
@NullMarked
package dev.surestep.core.internal.rowwise;

import org.jspecify.annotations.NullMarked;
