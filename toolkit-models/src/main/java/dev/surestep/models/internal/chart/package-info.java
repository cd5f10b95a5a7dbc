/** Line charts as SVG. Only {@code Drawing} knows the charting library, which loads when a figure is drawn. */
@NullMarked
package dev.surestep.models.internal.chart;

import org.jspecify.annotations.NullMarked;
