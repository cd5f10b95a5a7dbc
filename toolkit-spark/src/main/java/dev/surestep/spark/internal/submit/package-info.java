/** The job that {@code spark-submit} starts. */
@NullMarked
package dev.surestep.spark.internal.submit;

import org.jspecify.annotations.NullMarked;
