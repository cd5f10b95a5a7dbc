package dev.surestep.models.internal.cluster;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.RandomOrder;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.linear.Centre;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.Storage;
import dev.surestep.models.internal.task.Recipe;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * How the partitions make up one data set, whose rows are numbered through them in order.
 *
 * @param shape the sizes of the whole
 * @param starts the number of each partition's first row, and then the number of rows
 * @param fingerprints what each partition held when it was counted
 * @param classes the labels in order; empty for regression
 * @param totalWeight the sum of the row weights
 * @param leastWeight the least of them
 * @param leastSample the sample size below which rare classes or heavy rows would be missed
 * @param centre what is taken off the columns: the offsets that the largest partition found
 * @param largest a bound on the magnitude of the centred values
 */
public record Partitioning(
        Shape shape,
        long[] starts,
        long[] fingerprints,
        double[] classes,
        double totalWeight,
        double leastWeight,
        long leastSample,
        Centre centre,
        double largest)
        implements Serializable {
    /** Adds up the partitions, and refuses data that cannot be fitted. */
    public static Partitioning of(List<Census> partitions, ColumnRoles columns, Recipe recipe, boolean takesOneClass) {
        long[] starts = new long[partitions.size() + 1];
        int width = -1;
        for (int p = 0; p < partitions.size(); p++) {
            Census census = partitions.get(p);
            if (census.fault() != null) {
                throw new BadInputException(census.fault());
            }
            if (census.rows() > 0) {
                width = width < 0 ? census.width() : width;
                Census.requireSameWidth(width, census.width(), columns);
            }
            starts[p + 1] = starts[p] + census.rows();
        }
        if (width < 0) {
            throw new BadInputException("there are no rows"
                    + (columns.weight() == null ? "" : " with a weight in column '" + columns.weight() + "'"));
        }
        if (width == 0 && !recipe.get(Recipe.INTERCEPT)) {
            throw ColumnRoles.fault(
                    columns.features(), "there are no features and no intercept, so there is nothing to fit");
        }
        double[] classes = distinct(partitions.stream().flatMapToDouble(census -> Arrays.stream(census.classes())));
        if (recipe.classifies() && !(takesOneClass && classes.length == 1)) {
            requireClasses(classes, columns.label());
        }
        if (classes.length > 2 && columns.hasOffsets()) {
            throw ColumnRoles.fault(
                    columns.label(),
                    "an offset or an exposure needs a single score, but " + classes.length + " classes have one each");
        }
        long entries = partitions.stream().mapToLong(Census::entries).sum();
        long denseEntries = partitions.stream()
                .filter(Census::dense)
                .mapToLong(Census::entries)
                .sum();
        Loss loss = recipe.loss().forClasses(classes.length);
        Centre centre = recipe.get(Recipe.INTERCEPT)
                ? Collections.max(partitions, Comparator.comparingInt(Census::rows))
                        .centre()
                : Centre.NONE;
        return new Partitioning(
                new Shape(
                        starts[partitions.size()],
                        width,
                        entries,
                        2 * denseEntries > entries
                                ? new Storage(width, 0)
                                : new Storage(0, (double) entries / starts[partitions.size()]),
                        loss,
                        recipe.get(Recipe.INTERCEPT)),
                starts,
                partitions.stream().mapToLong(Census::fingerprint).toArray(),
                classes,
                Checks.positive(
                        "the sum of column '" + columns.weight() + "'",
                        partitions.stream().mapToDouble(Census::totalWeight).sum()),
                partitions.stream().mapToDouble(Census::leastWeight).min().orElseThrow(),
                leastSample(partitions, classes),
                centre,
                partitions.stream().mapToDouble(Census::largest).max().orElseThrow()
                        + Vectors.largest(centre.offsets(), centre.offsets().length));
    }

    private static long leastSample(List<Census> partitions, double[] classes) {
        long[] classRows = new long[classes.length];
        for (Census census : partitions) {
            for (int c = 0; c < census.classes().length; c++) {
                classRows[Arrays.binarySearch(classes, census.classes()[c])] += census.classRows()[c];
            }
        }
        long rows = partitions.stream().mapToLong(Census::rows).sum();
        double total = partitions.stream().mapToDouble(Census::totalWeight).sum();
        double squares = partitions.stream().mapToDouble(Census::squaredWeights).sum();
        return Rows.leastSample(rows, squares / total * rows / total, classRows);
    }

    /** Returns the distinct labels in order, but no more than it takes to exceed the limit. */
    static double[] distinct(DoubleStream labels) {
        return labels.distinct().limit(Limits.CLASSES + 1).sorted().toArray();
    }

    private static void requireClasses(double[] classes, String column) {
        if (classes.length == 1) {
            throw ColumnRoles.fault(
                    column,
                    "every row has the class " + Text.number(classes[0]) + ", but classification needs at least two");
        }
        if (classes.length > Limits.CLASSES) {
            throw ColumnRoles.fault(
                    column,
                    Text.format(
                            "there are over %,d classes, the limit. To predict a number, use the squared loss",
                            Limits.CLASSES));
        }
        if (classes.length > 20 && Arrays.stream(classes).anyMatch(label -> label % 1 != 0)) {
            throw ColumnRoles.fault(
                    column, "these fractions do not look like classes. To predict a number, use the squared loss");
        }
    }

    int partitions() {
        return fingerprints.length;
    }

    double meanWeight() {
        return totalWeight / shape.rows();
    }

    /** Returns a short text that changes when the rows do, however they are partitioned. */
    String fingerprint() {
        return shape.rows() + "x" + shape.columns() + "-"
                + Long.toHexString(Arrays.stream(fingerprints).sum());
    }

    /** Returns a partition's part of a sample of all rows, ascending. It walks the shorter of the two. */
    int[] rowsOf(Sample sample, int partition) {
        long first = starts[partition];
        long end = starts[partition + 1];
        if (sample.size() == shape.rows()) {
            return RowPicker.range((int) (end - first));
        }
        RandomOrder order = new RandomOrder(sample.seed(), shape.rows());
        LongStream rows = sample.size() < (end - first) / 2
                ? sample.rowsOf(shape.rows())
                        .filter(row -> first <= row && row < end)
                        .sorted()
                : LongStream.range(first, end).filter(row -> {
                    long position = order.position(row);
                    return sample.from() <= position && position < sample.to();
                });
        return rows.mapToInt(row -> (int) (row - first)).toArray();
    }

    /** Prepares a partition's rows for the loss, which takes knowing every class and the mean of all weights. */
    Examples examples(Matrix matrix, double[] labels, double @Nullable [] weights, double @Nullable [] offsets) {
        double[] targets = classes.length == 0
                ? labels
                : Arrays.stream(labels)
                        .map(label -> Arrays.binarySearch(classes, label))
                        .toArray();
        double mean = meanWeight();
        if (weights == null && mean == 1) {
            return new Examples(matrix, targets, null, offsets);
        }
        double[] scaled = new double[labels.length];
        Arrays.setAll(scaled, row -> (weights == null ? 1 : weights[row]) / mean);
        return new Examples(matrix, targets, scaled, offsets);
    }
}
