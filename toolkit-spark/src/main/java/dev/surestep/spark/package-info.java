/**
 * Linear models for {@code spark.ml}: {@link dev.surestep.spark.SurestepClassifier} and {@link
 * dev.surestep.spark.SurestepRegressor} train on a cluster, and prove how near they came to the optimum.
 */
@NullMarked
package dev.surestep.spark;

import org.jspecify.annotations.NullMarked;
