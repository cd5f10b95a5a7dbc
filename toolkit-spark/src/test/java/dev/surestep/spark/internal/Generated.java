package dev.surestep.spark.internal;

import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/** Random rows from a noisy linear model, sorted by label, in the forms that Spark and one machine take. */
public record Generated(double[][] features, double[] labels, double[] weights) {
    /** Makes rows with a number of classes, 0 for regression, and a share of features that are not zero. */
    public static Generated of(int rows, int columns, int classes, double filled) {
        Random random = new Random(31L * rows + columns);
        double[][] truth = new double[Math.max(1, classes)][];
        Arrays.setAll(truth, c -> random.doubles(columns, -1, 1).toArray());
        List<double[]> made = new ArrayList<>();
        for (int i = 0; i < rows; i++) {
            double[] row = new double[columns + 1];
            Arrays.setAll(row, j -> random.nextDouble() < filled ? 0.3 + random.nextGaussian() : 0);
            double[] scores = new double[truth.length];
            Arrays.setAll(scores, c -> Vectors.dot(truth[c], row, columns) + 2 * random.nextGaussian());
            row[columns] = classes == 0 ? scores[0] : new DenseVector(scores).argmax();
            made.add(row);
        }
        made.sort(Comparator.comparingDouble(row -> row[columns]));
        return new Generated(
                made.stream().map(row -> Arrays.copyOf(row, columns)).toArray(double[][]::new),
                made.stream().mapToDouble(row -> row[columns]).toArray(),
                DoubleStream.generate(() -> 1).limit(rows).toArray());
    }

    /** Returns the rows with weights from 0 to 3, and 1 throughout the first half. */
    public Generated weighted() {
        return new Generated(
                features,
                labels,
                IntStream.range(0, labels.length)
                        .mapToDouble(i -> 2 * i < labels.length ? 1 : i % 4)
                        .toArray());
    }

    public List<Row> rows() {
        return IntStream.range(0, labels.length)
                .mapToObj(i -> RowFactory.create(labels[i], weights[i], new DenseVector(features[i]).compressed()))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    public Dataset<Row> frame(int partitions) {
        return LocalSpark.frame(LocalSpark.spread(rows(), partitions));
    }

    public dev.surestep.models.Dataset inMemory() {
        return dev.surestep.models.Dataset.of(features, labels).withRowWeights(weights);
    }

    public Path writeLibsvm(Path file) throws IOException {
        return Files.write(
                file,
                IntStream.range(0, labels.length)
                        .mapToObj(i -> IntStream.range(0, features[i].length)
                                .mapToObj(j -> " " + (j + 1) + ":" + features[i][j])
                                .collect(Collectors.joining("", Text.number(labels[i]), "")))
                        .toList());
    }
}
