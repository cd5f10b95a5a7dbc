package dev.surestep.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Stop;
import dev.surestep.models.Classifier;
import dev.surestep.models.Regressor;
import dev.surestep.models.Trainer;
import dev.surestep.spark.internal.Generated;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.feature.VectorSlicer;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EstimatorsTest {
    private static final Generated TWO = Generated.of(300, 4, 2, 1).weighted();
    private static final Vector ROW = new DenseVector(new double[] {0.5, -1, 0, 2});

    @Test
    void theClassifierEqualsMllibWithoutStandardization() {
        SurestepClassificationModel ours = new SurestepClassifier()
                .setRegParam(0.05)
                .setElasticNetParam(0.3)
                .setWeightCol("weight")
                .setTol(1e-12)
                .fit(TWO.frame(1));
        LogisticRegressionModel theirs = new LogisticRegression()
                .setRegParam(0.05)
                .setElasticNetParam(0.3)
                .setWeightCol("weight")
                .setStandardization(false)
                .setTol(1e-9)
                .fit(TWO.frame(1));

        assertThat(ours.toSurestep().weights()[0])
                .containsExactly(theirs.coefficients().toArray(), within(1e-4));
        assertThat(ours.predictRaw(ROW).toArray())
                .containsExactly(theirs.predictRaw(ROW).toArray(), within(1e-3));
        assertThat(ours.predictProbability(ROW.toSparse()).toArray())
                .containsExactly(theirs.predictProbability(ROW).toArray(), within(1e-4));
        double unlikely = 1 - ours.predict(ROW);
        ours.setThresholds(unlikely == 0 ? new double[] {1e-9, 1} : new double[] {1, 1e-9});
        assertThat(ours.predict(ROW)).isEqualTo(unlikely);
    }

    @Test
    void theRegressorEqualsMllibOnceItsScalingOfTheLabelIsUndone(@TempDir Path folder) throws IOException {
        Generated data = Generated.of(300, 4, 0, 1);
        double mean = Arrays.stream(data.labels()).average().orElseThrow();
        double deviation = Math.sqrt(
                Arrays.stream(data.labels()).map(y -> (y - mean) * (y - mean)).sum() / 300);
        SurestepRegressionModel ours =
                new SurestepRegressor().setRegParam(0.5 / deviation).fit(data.frame(2));
        Vector theirs = new LinearRegression()
                .setRegParam(0.5)
                .setStandardization(false)
                .fit(data.frame(2))
                .coefficients();
        assertThat(ours.toSurestep().weights()[0]).containsExactly(theirs.toArray(), within(1e-6));

        ours.setPredictionCol("guess").save(folder + "/saved");
        Row first = SurestepRegressionModel.load(folder + "/saved")
                .transform(data.frame(2))
                .first();
        assertThat(first.<Double>getAs("guess"))
                .isEqualTo(
                        Regressor.load(folder.resolve("saved/surestep.model")).predict(data.features()[0]));
    }

    @Test
    void aPipelineIsCrossValidatedSavedAndLoaded(@TempDir Path folder) throws IOException {
        Generated data = Generated.of(300, 4, 3, 1);
        SurestepClassifier classifier =
                new SurestepClassifier().setFeaturesCol("sliced").setTol(1e-3);
        VectorSlicer slicer = new VectorSlicer()
                .setIndices(new int[] {0, 1, 2})
                .setInputCol("features")
                .setOutputCol("sliced");
        CrossValidatorModel tuned = new CrossValidator()
                .setEstimator(new Pipeline().setStages(new PipelineStage[] {slicer, classifier}))
                .setEstimatorParamMaps(new ParamGridBuilder()
                        .addGrid(classifier.regParam(), new double[] {100, 0.01})
                        .build())
                .setEvaluator(new MulticlassClassificationEvaluator().setMetricName("logLoss"))
                .setNumFolds(2)
                .setParallelism(2)
                .fit(data.frame(1));
        tuned.save(folder + "/tuned");

        CrossValidatorModel loaded = CrossValidatorModel.load(folder + "/tuned");

        SurestepClassificationModel best =
                (SurestepClassificationModel) ((PipelineModel) loaded.bestModel()).stages()[1];
        assertThat(best.uid()).isEqualTo(classifier.uid());
        assertThat(best.getOrDefault(best.regParam())).isEqualTo(0.01);
        assertThat(((Pipeline) loaded.getEstimator()).getStages()[1].explainParams())
                .isEqualTo(classifier.explainParams());
        Classifier plain = best.toSurestep();
        assertThat(plain.report().relativeGap().orElseThrow()).isLessThanOrEqualTo(1e-3);
        assertThat(loaded.transform(data.frame(1)).collectAsList()).hasSize(300).allSatisfy(row -> {
            double[] features = row.<Vector>getAs("sliced").toArray();
            assertThat(row.<Double>getAs("prediction")).isEqualTo(Double.valueOf(plain.predict(features)));
            assertThat(row.<Vector>getAs("probability").toArray())
                    .containsExactly(plain.probabilities(features), within(1e-15));
        });
    }

    @Test
    void poissonWithOffsetsEqualsTheFitOnOneMachine(@TempDir Path folder) throws IOException {
        Generated data = Generated.of(300, 4, 5, 1).weighted();
        dev.surestep.models.Dataset rows =
                dev.surestep.models.Dataset.of(data.features(), data.labels()).withOffsets(data.weights());
        Regressor local = Trainer.poisson().fit(rows);
        new SurestepRegressor()
                .setLoss("poisson")
                .setOffsetCol("weight")
                .fit(data.frame(2))
                .save(folder + "/saved");
        SurestepRegressionModel model = SurestepRegressionModel.load(folder + "/saved");

        assertThat(model.toSurestep().report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(model.toSurestep().report().objective())
                .isCloseTo(local.report().objective(), withinPercentage(2e-4));
        assertThat(model.transform(data.frame(1)).collectAsList().stream()
                        .mapToDouble(row -> row.<Double>getAs("prediction"))
                        .toArray())
                .containsExactly(model.toSurestep().predict(rows), within(1e-10));
        assertThatThrownBy(() -> new SurestepRegressor().setLoss("gamma").fit(data.frame(1)))
                .hasMessageContaining("column 'label': the label is 0");
    }

    @Test
    void theSquaredHingePredictsWithoutProbabilities() {
        SurestepClassificationModel model = new SurestepClassifier()
                .setLoss("squared-hinge")
                .setWeightCol("weight")
                .fit(TWO.frame(1));

        assertThat(model.toSurestep().report().objective())
                .isCloseTo(Trainer.squaredHinge().fit(TWO.inMemory()).report().objective(), withinPercentage(2e-4));
        assertThat(model.transform(TWO.frame(1)).columns())
                .contains("prediction")
                .doesNotContain("probability");
        assertThatThrownBy(() -> new SurestepClassifier().setLoss("poisson").fit(TWO.frame(1)))
                .hasMessageContaining("SurestepRegressor");
    }

    @Test
    void aLabelThatNeverOccursHasNoProbability() {
        Dataset<Row> oneAndThree = TWO.frame(1).withColumn("label", functions.expr("cast(2 * label + 1 as int)"));
        SurestepClassificationModel model = new SurestepClassifier().fit(oneAndThree);
        double[] expected = model.toSurestep().probabilities(ROW.toArray());

        assertThat(model.toSurestep().classes()).containsExactly("1", "3");
        assertThat(model.predictProbability(ROW).toArray()).containsExactly(0, expected[0], 0, expected[1]);
        assertThat(model.predict(ROW)).isEqualTo(expected[0] > 0.5 ? 1 : 3);
        assertThatThrownBy(() -> model.predict(new DenseVector(new double[3])))
                .hasMessage("column 'features': a row has 3 features, but the model has 4");
        assertThatThrownBy(() -> model.predict(new DenseVector(new double[] {0, Double.NaN, 0, 0})))
                .hasMessageContaining("NaN");
    }

    @Test
    void budgetsAndSolverSettingsReachTheSolver() {
        Classifier model = new SurestepClassifier()
                .setSolver("line-search")
                .setSolverSettings("sampling=strict")
                .setSeed(5)
                .setMaxPasses(3)
                .setMaxSeconds(600)
                .setFitIntercept(false)
                .fit(TWO.frame(1))
                .toSurestep();
        assertThat(model.report().stop()).isEqualTo(Stop.MAX_PASSES);
        assertThat(model.intercepts()).containsExactly(0);
        assertThat(model.provenance()).containsEntry("sampling", "strict").containsEntry("seed", "5");
    }

    @Test
    void badLabelsAndParametersAreRefused() {
        Dataset<Row> frame = TWO.frame(1);
        assertThatThrownBy(
                        () -> new SurestepClassifier().fit(frame.withColumn("label", functions.expr("2 * label - 1"))))
                .hasMessageContainingAll("column 'label': the label -1", "StringIndexer");
        assertThatThrownBy(() -> new SurestepClassifier().setWeightCol("wieght").fit(frame))
                .hasMessageContainingAll("there is no column 'wieght'", "weight");
        assertThatThrownBy(() -> new SurestepClassifier().setElasticNetParam(1).fit(frame))
                .hasMessageContaining("regParam");
        assertThatThrownBy(() ->
                        new SurestepRegressor().setSolverSettings("strict").fit(frame))
                .hasMessageContaining("key=value");
        assertThatThrownBy(() -> new SurestepRegressor().setRegParam(-1)).hasMessageContaining("regParam");
        assertThatThrownBy(() -> new SurestepRegressor().setSolver("atuo")).hasMessageContaining("auto");
    }
}
