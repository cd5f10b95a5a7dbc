/** The one step from a table's columns to features: learnt on training rows, saved in the model, and applied to any row. */
@NullMarked
package dev.surestep.models.internal.features;

import org.jspecify.annotations.NullMarked;
