/** Turns batches of cells, from any source, into a table: headings, the roles of columns, and labels. */
@NullMarked
package dev.surestep.models.internal.read.table;

import org.jspecify.annotations.NullMarked;
