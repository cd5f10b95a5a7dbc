/** The files that an experiment leaves: CSV tables, SVG figures and one page that holds them all. */
@NullMarked
package dev.surestep.models.internal.report;

import org.jspecify.annotations.NullMarked;
