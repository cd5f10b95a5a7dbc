/** Measures of predictions against labels, each a small class. */
@NullMarked
package dev.surestep.models.internal.metrics;

import org.jspecify.annotations.NullMarked;
