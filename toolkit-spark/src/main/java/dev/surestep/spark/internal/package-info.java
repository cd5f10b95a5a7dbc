/**
 * Rows that live in Spark. Each partition is cached as a {@code Block}, {@code Jobs} asks all blocks one question and
 * merges the answers, and {@code SparkRows} offers that to the same objective and solvers that train in memory.
 */
@NullMarked
package dev.surestep.spark.internal;

import org.jspecify.annotations.NullMarked;
