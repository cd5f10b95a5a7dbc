/** The certificate of a linear model: duality gaps that allow for rounding, and proofs that no minimiser exists. */
@NullMarked
package dev.surestep.models.internal.linear.proof;

import org.jspecify.annotations.NullMarked;
