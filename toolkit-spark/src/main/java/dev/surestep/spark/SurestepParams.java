package dev.surestep.spark;

import dev.surestep.core.Solver;
import dev.surestep.models.Trainer;
import dev.surestep.models.internal.task.Recipe;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;

/**
 * The parameters that Surestep's estimators add to Spark's columns, and that their models remember. They minimise the
 * weighted mean loss plus regParam·(α·‖w‖₁ + (1 − α)/2·‖w‖²), where α is elasticNetParam, on the features as they are.
 * Read a value with {@code getOrDefault}.
 *
 * @param <T> the type that the setters return
 */
public sealed interface SurestepParams<T> extends Params
        permits SurestepClassifier, SurestepClassificationModel, SurestepRegressor, SurestepRegressionModel {
    // Spark finds parameters by these methods and compares them by name, so none needs a field.

    /**
     * A smooth loss, named as in {@link Trainer#named}. The default is logistic for the classifier, and squared for the
     * regressor.
     */
    default Param<String> loss() {
        return new Param<>(
                uid(), "loss", "a smooth loss, such as squared-hinge, huber=1.35, poisson, gamma or tweedie=1.5");
    }

    /** The strength of the penalty. If it is not set, it is 1 over the total row weight. */
    default DoubleParam regParam() {
        return new DoubleParam(
                uid(),
                "regParam",
                "the penalty's strength (>= 0); if unset, 1 / total weight",
                ParamValidators.gtEq(0));
    }

    /** The share of the penalty that is L1. The default is 0. */
    default DoubleParam elasticNetParam() {
        return new DoubleParam(
                uid(), "elasticNetParam", "the penalty's L1 share, in [0, 1]", ParamValidators.inRange(0, 1));
    }

    /** Whether there are intercepts, which are never penalised. The default is true. */
    default BooleanParam fitIntercept() {
        return new BooleanParam(uid(), "fitIntercept", "whether to fit intercepts");
    }

    /** The column of row weights. If it is not set or empty, every row counts once. */
    default Param<String> weightCol() {
        return new Param<>(uid(), "weightCol", "the column of row weights; if unset or empty, all are 1");
    }

    /**
     * Raw columns of text, dates, numbers and gaps, from which features are learnt as from a table on one machine. The model then
     * writes the column of features itself, and the label may be text.
     */
    default StringArrayParam inputCols() {
        return new StringArrayParam(
                this, "inputCols", "raw columns to make the features of; if unset or empty, featuresCol holds them");
    }

    /** Sets {@link #inputCols}. */
    default T setInputCols(String... values) {
        return Stages.with(this, inputCols(), values.clone());
    }

    /** Whether the model is additive, as under {@link Trainer#withAdditiveTerms}. The default is false. */
    default BooleanParam additive() {
        return new BooleanParam(uid(), "additive", "whether to fit curves and pairs");
    }

    /** The most pairs of an additive model. By default there is no limit. */
    default IntParam maxPairs() {
        return new IntParam(uid(), "maxPairs", "the most pairs of an additive model (>= 0)", ParamValidators.gtEq(0));
    }

    /** The monotone columns of an additive model, each as {@code name=up} or {@code name=down}. Those of a vector are named from 1. */
    default StringArrayParam monotone() {
        return new StringArrayParam(
                this, "monotone", "monotone columns of an additive model, each as name=up or name=down");
    }

    /** Sets {@link #additive}. */
    default T setAdditive(boolean value) {
        return Stages.with(this, additive(), value);
    }

    /** Sets {@link #maxPairs}. */
    default T setMaxPairs(int value) {
        return Stages.with(this, maxPairs(), value);
    }

    /** Sets {@link #monotone}. */
    default T setMonotone(String... values) {
        return Stages.with(this, monotone(), values.clone());
    }

    /** The relative gap to the optimum that must be proved. The default is 1e-6. */
    default DoubleParam tol() {
        return new DoubleParam(
                uid(), "tol", "the relative gap to prove, in [0, 1)", ParamValidators.inRange(0, 1, true, false));
    }

    /** A limit on the passes over the data, in place of MLlib's maxIter. */
    default DoubleParam maxPasses() {
        return new DoubleParam(uid(), "maxPasses", "the most passes over the data (> 0)", ParamValidators.gt(0));
    }

    /** A limit on the solver's time. */
    default DoubleParam maxSeconds() {
        return new DoubleParam(uid(), "maxSeconds", "the most seconds of solving (> 0)", ParamValidators.gt(0));
    }

    /** The seed of all random choices. The default is 1. */
    default LongParam seed() {
        return new LongParam(uid(), "seed", "the seed of all random choices");
    }

    /** One of {@link Solver#names()}. The default is auto. */
    default Param<String> solver() {
        return new Param<>(uid(), "solver", "the name of a Surestep solver");
    }

    /** Settings of the solver, each as {@code key=value}. */
    default StringArrayParam solverSettings() {
        return new StringArrayParam(this, "solverSettings", "settings of the solver, each as key=value");
    }

    /** Sets {@link #loss}. */
    default T setLoss(String value) {
        return Stages.with(this, loss(), new Recipe(value).loss().name());
    }

    /** Sets {@link #regParam}. */
    default T setRegParam(double value) {
        return Stages.with(this, regParam(), value);
    }

    /** Sets {@link #elasticNetParam}. */
    default T setElasticNetParam(double value) {
        return Stages.with(this, elasticNetParam(), value);
    }

    /** Sets {@link #fitIntercept}. */
    default T setFitIntercept(boolean value) {
        return Stages.with(this, fitIntercept(), value);
    }

    /** Sets {@link #weightCol}. */
    default T setWeightCol(String value) {
        return Stages.with(this, weightCol(), value);
    }

    /** Sets {@link #tol}. */
    default T setTol(double value) {
        return Stages.with(this, tol(), value);
    }

    /** Sets {@link #maxPasses}. */
    default T setMaxPasses(double value) {
        return Stages.with(this, maxPasses(), value);
    }

    /** Sets {@link #maxSeconds}. */
    default T setMaxSeconds(double value) {
        return Stages.with(this, maxSeconds(), value);
    }

    /** Sets {@link #seed}. */
    default T setSeed(long value) {
        return Stages.with(this, seed(), value);
    }

    /** Sets {@link #solver}. */
    default T setSolver(String value) {
        return Stages.with(this, solver(), Solver.named(value).name());
    }

    /** Sets {@link #solverSettings}. */
    default T setSolverSettings(String... values) {
        return Stages.with(this, solverSettings(), values.clone());
    }
}
