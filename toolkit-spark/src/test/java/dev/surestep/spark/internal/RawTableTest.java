package dev.surestep.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Classifier;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.Regressor;
import dev.surestep.models.Term;
import dev.surestep.models.Trainer;
import dev.surestep.models.internal.cluster.Shard;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.spark.SurestepClassificationModel;
import dev.surestep.spark.SurestepClassifier;
import dev.surestep.spark.SurestepRegressionModel;
import dev.surestep.spark.SurestepRegressor;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.classification.OneVsRest;
import org.apache.spark.ml.classification.OneVsRestModel;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A raw table gives the model of one machine. */
class RawTableTest {
    private static final SparkSession SPARK = LocalSpark.SPARK;

    @TempDir
    Path folder;

    private Path table() throws IOException {
        Random random = new Random(1);
        StringBuilder text = new StringBuilder("id,town,spent,seen,visits,churned\n");
        for (int row = 0; row < 2000; row++) {
            double spent = 100 * random.nextDouble();
            text.append(Text.format(
                    "k%d,%s,USD %.2f,%s,%s,%s%n",
                    row,
                    row == 1234 ? "rare" : row % 50 == 0 ? "" : "town " + (char) ('a' + row % 4),
                    spent,
                    LocalDate.of(2024, 1, 1).plusDays(random.nextInt(300)),
                    row == 77 ? "NA" : random.nextInt(9),
                    row == 5 ? "" : spent + 30 * random.nextGaussian() > 60 ? "yes" : "no"));
        }
        return Files.writeString(folder.resolve("table.csv"), text);
    }

    private static Dataset<Row> frame(Path file) {
        return SPARK.read()
                .option("header", true)
                .option("inferSchema", true)
                .option("nullValue", "NA")
                .csv(file.toString());
    }

    @Test
    void anEstimatorLearnsTheSameFeaturesAndOptimum() throws IOException {
        Path file = table();
        Classifier local = Trainer.logistic().fit(dev.surestep.models.Dataset.read(file));
        Dataset<Row> frame = frame(file);
        PipelineModel pipeline = new Pipeline()
                .setStages(new PipelineStage[] {
                    new SurestepClassifier()
                            .setInputCols("id", "town", "spent", "seen", "visits")
                            .setLabelCol("churned")
                })
                .fit(frame);
        pipeline.write().save(folder.resolve("saved").toString());
        PipelineModel loaded = PipelineModel.load(folder.resolve("saved").toString());
        Classifier model = ((SurestepClassificationModel) loaded.stages()[0]).toSurestep();

        assertThat(model.featureNames()).isEqualTo(local.featureNames());
        assertThat(model.report().objective()).isCloseTo(local.report().objective(), withinPercentage(2e-4));
        assertThat(loaded.transform(frame).select("prediction").collectAsList().stream()
                        .map(row -> model.classes().get((int) row.getDouble(0))))
                .containsExactly(model.predict(dev.surestep.models.Dataset.read(file, ReadOptions.forModel(model))));
    }

    @Test
    void anAdditiveModelHasTheTermsAndTheOptimumOfOneMachine() throws IOException {
        Random random = new Random(2);
        StringBuilder text = new StringBuilder("a,b,town,y\n");
        for (int row = 0; row < 1500; row++) {
            double a = random.nextDouble(-2, 2);
            double b = random.nextDouble(-2, 2);
            text.append(Text.format(
                    "%.4f,%.4f,t%d,%.4f%n",
                    a, b, row % 3, Math.sin(2 * a) * (row % 3) + Math.exp(b) + random.nextGaussian() / 2));
        }
        Path file = Files.writeString(folder.resolve("curves.csv"), text);
        dev.surestep.models.Dataset data = dev.surestep.models.Dataset.read(file);
        Regressor local = Trainer.squared().withIncreasing("b").fit(data);
        SurestepRegressionModel fitted = new SurestepRegressor()
                .setInputCols("a", "b", "town")
                .setMonotone("b=up")
                .setLabelCol("y")
                .fit(frame(file).repartition(3));
        Regressor model = fitted.toSurestep();

        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(model.report().objective()).isCloseTo(local.report().objective(), withinPercentage(0.1));
        assertThat(model.terms()).extracting(Term::name).contains("a & town");
        assertThat(model.terms().get(0).importance())
                .isCloseTo(local.terms().get(0).importance(), withinPercentage(0.1));
        assertThat(fitted.transform(frame(file)).select("prediction").collectAsList().stream()
                        .mapToDouble(row -> row.getDouble(0))
                        .toArray())
                .containsExactly(model.predict(data), within(1e-9));
    }

    @Test
    void aSampleMissesNoCategoryAndNoGap() throws IOException {
        Path file = table();
        Dataset<Row> frame = frame(file).repartition(3);
        RawTable sampled = new RawTable(frame, List.of(frame.columns()), ReadOptions.defaults(), true, 2000);
        assertThat(sampled.encoding().schema().names())
                .isEqualTo(Trainer.logistic()
                        .fit(dev.surestep.models.Dataset.read(file))
                        .featureNames())
                .contains("town=rare", "visits:missing");
        assertThat(sampled.encoding().classes()).containsExactly("no", "yes");
    }

    private static Dataset<Row> threeOfFourClasses() {
        List<Row> rows = IntStream.range(0, 90)
                .mapToObj(i -> RowFactory.create(
                        (double) (i % 3), Vectors.dense(i % 3 + i % 7 / 3.0), i % 3 == 2 ? 50.0 : 1.0))
                .toList();
        return SPARK.createDataFrame(
                rows,
                new StructType()
                        .add(NominalAttribute.defaultAttr()
                                .withName("label")
                                .withNumValues(4)
                                .toStructField())
                        .add("features", SQLDataTypes.VectorType())
                        .add("weight", DataTypes.DoubleType));
    }

    @Test
    void theLabelsMetadataSaysHowManyClassesThereAre() {
        SurestepClassificationModel model = new SurestepClassifier()
                .setThresholds(new double[] {1, 1, 1, 1})
                .fit(threeOfFourClasses());
        assertThat(model.numClasses()).isEqualTo(4);
        assertThat(model.transform(threeOfFourClasses())
                        .first()
                        .<Vector>getAs("probability")
                        .toArray())
                .hasSize(4)
                .endsWith(0);
    }

    @Test
    void oneVsRestTakesAnAbsentClassAndWeights() {
        OneVsRestModel model = new OneVsRest()
                .setClassifier(new SurestepClassifier())
                .setWeightCol("weight")
                .fit(threeOfFourClasses());
        assertThat(model.models()).hasSize(4);
        assertThat(((SurestepClassificationModel) model.models()[3])
                        .toSurestep()
                        .report()
                        .stop())
                .isEqualTo(Stop.NO_MINIMIZER);
        assertThat(((SurestepClassificationModel) model.models()[0])
                        .toSurestep()
                        .provenance())
                .containsEntry("l2", Text.number(1 / 1560.0));
        assertThat(model.transform(threeOfFourClasses())
                        .filter("prediction = 3")
                        .count())
                .isZero();
    }

    @Test
    void aBlockCountsItsCentredCopy() {
        InputColumns columns = new InputColumns(List.of("x"), "y", null, null, null);
        DoubleFunction<Block> block = shift -> new Block(Shard.of(
                () -> columns.examples(IntStream.range(0, 1000)
                        .mapToObj(i -> RowFactory.create(1.0, 1.0, 0.0, 1.0, shift + i + 0.5))
                        .iterator()),
                columns.roles(),
                Losses.named("squared")));
        assertThat(block.apply(1e12).estimatedSize())
                .isGreaterThanOrEqualTo(block.apply(0).estimatedSize() + 12_000);
    }

    /** A file system that is not the local one, and takes no writing. */
    public static final class ReadOnly extends RawLocalFileSystem {
        @Override
        public URI getUri() {
            return URI.create("readonly:///");
        }

        @Override
        public FSDataOutputStream create(org.apache.hadoop.fs.Path file, boolean overwrite) throws IOException {
            throw new IOException("Permission denied");
        }
    }

    @Test
    void anOutputOnAnotherFileSystemIsTriedFirst() {
        SPARK.conf().set("fs.readonly.impl", ReadOnly.class.getName());
        assertThatThrownBy(() -> Fitted.requireWritable(
                        new org.apache.hadoop.fs.Path("readonly://" + folder.resolve("model")), SPARK))
                .hasMessageContaining("cannot write: Permission denied");
    }
}
