/** Predictions as tables: lines of text, CSV or Parquet. */
@NullMarked
package dev.surestep.models.internal.output;

import org.jspecify.annotations.NullMarked;
