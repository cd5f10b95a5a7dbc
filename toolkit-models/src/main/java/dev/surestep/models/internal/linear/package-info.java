/** The objective of a linear model: loss, rows and penalty, with its curvature and certificate. */
@NullMarked
package dev.surestep.models.internal.linear;

import org.jspecify.annotations.NullMarked;
