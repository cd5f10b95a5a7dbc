/** The cells of a table as numbers and texts, before anything is known of features. */
@NullMarked
package dev.surestep.models.internal.cells;

import org.jspecify.annotations.NullMarked;
