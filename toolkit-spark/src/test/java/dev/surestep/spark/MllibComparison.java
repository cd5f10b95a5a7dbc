package dev.surestep.spark;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Classifier;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Times Surestep beside MLlib on one cached data frame and one objective; {@code toolkit-spark/compare-mllib} runs it.
 * MLlib is stopped at the very iteration that first comes within 1e-6 of the optimum, which no tolerance could better,
 * while Surestep must also prove that it is there.
 */
public final class MllibComparison {
    private static final int ROWS = 1_000_000;
    private static final int PARTITIONS = 4;
    private static final double TOLERANCE = 1e-6;
    private static final int[] CATEGORIES = {2, 2, 3, 5, 6, 8, 10, 12, 16, 20, 24, 40};
    private static final int MEASUREMENTS = 50;

    private MllibComparison() {}

    /** Takes the data's name or a LIBSVM file, the repeats and, to skip the search for it, MLlib's last iteration. */
    public static void main(String[] arguments) {
        SparkSession spark = SparkSession.builder()
                .master("local[*]")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.ui.enabled", false)
                .getOrCreate();
        Dataset<Row> data = data(spark, arguments[0]).cache();
        long rows = data.count();
        SurestepClassifier ours = new SurestepClassifier().setRegParam(1.0 / rows);
        LogisticRegression theirs = new LogisticRegression()
                .setRegParam(1.0 / rows)
                .setStandardization(false)
                .setTol(0);

        // These two fits also warm up the JVM.
        Classifier exact = ours.setTol(1e-10).fit(data).toSurestep();
        double optimum = exact.report().objective();
        double[] history = theirs.setMaxIter(arguments.length > 2 ? Integer.parseInt(arguments[2]) : 1000)
                .fit(data)
                .summary()
                .objectiveHistory();
        int iterations = IntStream.range(0, history.length)
                .filter(i -> 1 - optimum / history[i] <= TOLERANCE)
                .findFirst()
                .orElse(history.length - 1);
        System.out.println(
                Text.format("%s: %,d rows, %d features, optimum %.10f", arguments[0], rows, exact.features(), optimum));

        ours.setTol(TOLERANCE);
        theirs.setMaxIter(iterations);
        for (int repeat = 0; repeat < Integer.parseInt(arguments[1]); repeat++) {
            time(
                    spark,
                    "Surestep",
                    optimum,
                    () -> ours.fit(data).toSurestep().report().objective());
            time(spark, "MLlib, " + iterations + " iterations", optimum, () -> last(theirs.fit(data)));
        }
        spark.stop();
    }

    private static double last(LogisticRegressionModel model) {
        double[] history = model.summary().objectiveHistory();
        return history[history.length - 1];
    }

    private static void time(SparkSession spark, String name, double optimum, DoubleSupplier fit) {
        System.gc();
        int jobsBefore = spark.sparkContext().dagScheduler().numTotalJobs();
        long begun = System.nanoTime();
        double objective = fit.getAsDouble();
        System.out.println(Text.format(
                "  %-24s %6.2f s %4d jobs, %.1e above the optimum",
                name,
                (System.nanoTime() - begun) / 1e9,
                spark.sparkContext().dagScheduler().numTotalJobs() - jobsBefore,
                1 - optimum / objective));
    }

    private static Dataset<Row> data(SparkSession spark, String name) {
        if (!List.of("categories", "correlated", "independent").contains(name)) {
            Dataset<Row> file = spark.read().format("libsvm").load(name);
            long copies = (ROWS - 1) / file.count() + 1;
            return spark.range(0, copies, 1, PARTITIONS)
                    .crossJoin(functions.broadcast(file))
                    .selectExpr("cast(label > 0 as double) as label", "features");
        }
        JavaRDD<Row> rows =
                spark.range(0, ROWS, 1, PARTITIONS).javaRDD().map(row -> generate(name, new SplittableRandom(row)));
        return spark.createDataFrame(
                rows, new StructType().add("label", DataTypes.DoubleType).add("features", SQLDataTypes.VectorType()));
    }

    /** Draws a row, and its label from a logistic model. */
    private static Row generate(String name, SplittableRandom random) {
        Vector features = name.equals("categories")
                ? categories(random)
                : measurements(random, name.equals("correlated") ? 0.9 : 0);
        double[] values = features.toArray();
        double score = -1;
        for (int j = 0; j < values.length; j++) {
            score += values[j] * (Seeds.uniform(1, j) - 0.5);
        }
        return RowFactory.create(random.nextDouble() < 1 / (1 + Math.exp(-score)) ? 1.0 : 0.0, features);
    }

    /** One-hot fields with common and rare values, which all depend in part on one hidden trait. */
    private static Vector categories(SplittableRandom random) {
        double trait = random.nextDouble();
        int[] indices = new int[CATEGORIES.length];
        int width = 0;
        for (int field = 0; field < indices.length; field++) {
            double draw = random.nextBoolean() ? trait : random.nextDouble();
            indices[field] = width + (int) Math.pow(CATEGORIES[field] + 1, draw) - 1;
            width += CATEGORIES[field];
        }
        return Vectors.sparse(
                width,
                indices,
                DoubleStream.generate(() -> 1).limit(indices.length).toArray());
    }

    /** Standard normal values, each correlated with the one before it. */
    private static Vector measurements(SplittableRandom random, double correlation) {
        double[] values = new double[MEASUREMENTS];
        values[0] = random.nextGaussian();
        for (int j = 1; j < values.length; j++) {
            values[j] = correlation * values[j - 1] + Math.sqrt(1 - correlation * correlation) * random.nextGaussian();
        }
        return Vectors.dense(values);
    }
}
