package dev.surestep.models.internal.matrix;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Products with compressed sparse rows. One output and all-ones values each get a loop without the work they spare. */
final class SparseProducts implements Products {
    private static final int BLOCK_ROWS = 128;
    private static final int CACHED_ENTRIES = 2_000_000;

    private final SparseMatrix matrix;
    private final int[] starts;
    private final int[] indices;
    private final double @Nullable [] values;
    private final int outputs;
    private double[] weights = {};
    private int[] rows = {};
    private int from;
    private int count;
    /** Keeps the compiler from dropping the reads of {@link #prefetch}. */
    double prefetched;

    SparseProducts(SparseMatrix matrix, int outputs) {
        this.matrix = matrix;
        this.starts = matrix.starts();
        this.indices = matrix.indices();
        this.values = matrix.values();
        this.outputs = outputs;
    }

    @Override
    public int blockRows() {
        return BLOCK_ROWS;
    }

    @Override
    public void setWeights(double[] weights) {
        this.weights = weights;
    }

    @Override
    public void select(int[] rows, int from, int count) {
        this.rows = rows;
        this.from = from;
        this.count = count;
        if (indices.length > CACHED_ENTRIES && rows.length < matrix.rows()) {
            prefetch();
        }
    }

    /**
     * Scattered rows of a large matrix would each wait for memory in turn. Java has no prefetch instruction, but reading
     * one value of each cache line, with no other work between them, lets those waits overlap.
     */
    private void prefetch() {
        double sum = 0;
        for (int i = from; i < from + count; i++) {
            sum += starts[rows[i]];
        }
        for (int i = from; i < from + count; i++) {
            for (int e = starts[rows[i]], end = starts[rows[i] + 1]; e < end; e += Long.BYTES) {
                sum += indices[e] + matrix.value(e);
            }
        }
        prefetched = sum;
    }

    @Override
    public void scores(double[] scores) {
        for (int i = 0; i < count; i++) {
            int begin = starts[rows[from + i]];
            int end = starts[rows[from + i] + 1];
            if (outputs > 1) {
                rowScores(begin, end, scores, i * outputs);
            } else {
                scores[i] =
                        values == null ? sum(indices, begin, end, weights) : dot(indices, values, begin, end, weights);
            }
        }
    }

    private static double sum(int[] indices, int begin, int end, double[] weights) {
        double sum = 0;
        for (int e = begin; e < end; e++) {
            sum += weights[indices[e]];
        }
        return sum;
    }

    private static double dot(int[] indices, double[] values, int begin, int end, double[] weights) {
        double sum = 0;
        for (int e = begin; e < end; e++) {
            sum += values[e] * weights[indices[e]];
        }
        return sum;
    }

    /** Takes the outputs in groups whose sums stay in registers. The last group may overlap the one before. */
    private void rowScores(int begin, int end, double[] scores, int at) {
        int first = 0;
        for (; first + 8 <= outputs; first += 8) {
            eightScores(begin, end, first, scores, at + first);
        }
        for (; first < outputs; first += 3) {
            int second = Math.min(first + 1, outputs - 1);
            int third = Math.min(first + 2, outputs - 1);
            double sum0 = 0;
            double sum1 = 0;
            double sum2 = 0;
            for (int e = begin; e < end; e++) {
                double value = matrix.value(e);
                int column = indices[e] * outputs;
                sum0 += value * weights[column + first];
                sum1 += value * weights[column + second];
                sum2 += value * weights[column + third];
            }
            scores[at + first] = sum0;
            scores[at + second] = sum1;
            scores[at + third] = sum2;
        }
    }

    private void eightScores(int begin, int end, int first, double[] scores, int at) {
        double sum0 = 0;
        double sum1 = 0;
        double sum2 = 0;
        double sum3 = 0;
        double sum4 = 0;
        double sum5 = 0;
        double sum6 = 0;
        double sum7 = 0;
        for (int e = begin; e < end; e++) {
            double value = matrix.value(e);
            int source = indices[e] * outputs + first;
            sum0 += value * weights[source + 0];
            sum1 += value * weights[source + 1];
            sum2 += value * weights[source + 2];
            sum3 += value * weights[source + 3];
            sum4 += value * weights[source + 4];
            sum5 += value * weights[source + 5];
            sum6 += value * weights[source + 6];
            sum7 += value * weights[source + 7];
        }
        scores[at + 0] = sum0;
        scores[at + 1] = sum1;
        scores[at + 2] = sum2;
        scores[at + 3] = sum3;
        scores[at + 4] = sum4;
        scores[at + 5] = sum5;
        scores[at + 6] = sum6;
        scores[at + 7] = sum7;
    }

    @Override
    public void addGradient(double[] slopes, double[] sum) {
        for (int i = 0; i < count; i++) {
            int begin = starts[rows[from + i]];
            int end = starts[rows[from + i] + 1];
            if (outputs > 1) {
                addRow(begin, end, slopes, i * outputs, sum);
            } else if (values == null) {
                addOnes(indices, begin, end, slopes[i], sum);
            } else {
                addScaled(indices, values, begin, end, slopes[i], sum);
            }
        }
    }

    private static void addOnes(int[] indices, int begin, int end, double slope, double[] sum) {
        for (int e = begin; e < end; e++) {
            sum[indices[e]] += slope;
        }
    }

    private static void addScaled(int[] indices, double[] values, int begin, int end, double slope, double[] sum) {
        for (int e = begin; e < end; e++) {
            sum[indices[e]] += slope * values[e];
        }
    }

    private void addRow(int begin, int end, double[] slopes, int at, double[] sum) {
        int output = 0;
        for (; output + 8 <= outputs; output += 8) {
            double slope0 = slopes[at + output + 0];
            double slope1 = slopes[at + output + 1];
            double slope2 = slopes[at + output + 2];
            double slope3 = slopes[at + output + 3];
            double slope4 = slopes[at + output + 4];
            double slope5 = slopes[at + output + 5];
            double slope6 = slopes[at + output + 6];
            double slope7 = slopes[at + output + 7];
            for (int e = begin; e < end; e++) {
                double value = matrix.value(e);
                int target = indices[e] * outputs + output;
                sum[target + 0] += slope0 * value;
                sum[target + 1] += slope1 * value;
                sum[target + 2] += slope2 * value;
                sum[target + 3] += slope3 * value;
                sum[target + 4] += slope4 * value;
                sum[target + 5] += slope5 * value;
                sum[target + 6] += slope6 * value;
                sum[target + 7] += slope7 * value;
            }
        }
        for (; output + 3 <= outputs; output += 3) {
            double slope0 = slopes[at + output];
            double slope1 = slopes[at + output + 1];
            double slope2 = slopes[at + output + 2];
            for (int e = begin; e < end; e++) {
                double value = matrix.value(e);
                int target = indices[e] * outputs + output;
                sum[target] += slope0 * value;
                sum[target + 1] += slope1 * value;
                sum[target + 2] += slope2 * value;
            }
        }
        for (; output < outputs; output++) {
            double slope = slopes[at + output];
            for (int e = begin; e < end; e++) {
                sum[indices[e] * outputs + output] += slope * matrix.value(e);
            }
        }
    }

    @Override
    public void flush(double[] sum) {}

    @Override
    public void addSquares(double[] factors, double[] sum) {
        for (int i = 0; i < count; i++) {
            int begin = starts[rows[from + i]];
            int end = starts[rows[from + i] + 1];
            if (values == null) {
                addOnes(indices, begin, end, factors[i], sum);
            } else {
                addSquared(indices, values, begin, end, factors[i], sum);
            }
        }
    }

    private static void addSquared(int[] indices, double[] values, int begin, int end, double factor, double[] sum) {
        for (int e = begin; e < end; e++) {
            sum[indices[e]] += factor * values[e] * values[e];
        }
    }

    @Override
    public double squaredNorm(int i, double[] columnFactors) {
        int begin = starts[rows[from + i]];
        int end = starts[rows[from + i] + 1];
        if (values == null) {
            return sum(indices, begin, end, columnFactors);
        }
        double sum = 0;
        for (int e = begin; e < end; e++) {
            sum += columnFactors[indices[e]] * values[e] * values[e];
        }
        return sum;
    }

    @Override
    public double squaredNorm(int i) {
        int begin = starts[rows[from + i]];
        int end = starts[rows[from + i] + 1];
        if (values == null) {
            return end - begin;
        }
        double sum = 0;
        for (int e = begin; e < end; e++) {
            sum += values[e] * values[e];
        }
        return sum;
    }

    @Override
    public void addGram(
            int[] gramRows, double[] factors, int first, int last, int[] columns, boolean rough, double[] triangle) {
        int[] placeOf = new int[matrix.columns()];
        Arrays.fill(placeOf, -1);
        for (int place = 0; place < columns.length; place++) {
            placeOf[columns[place]] = place;
        }
        int[] places = new int[columns.length + 1];
        double[] kept = new double[columns.length + 1];
        for (int i = first; i < last; i++) {
            int length = keep(gramRows[i], placeOf, places, kept);
            places[length] = columns.length;
            kept[length] = 1;
            addOuterProduct(places, kept, length + 1, factors[i], triangle);
        }
    }

    private int keep(int row, int[] placeOf, int[] places, double[] kept) {
        int length = 0;
        for (int e = starts[row]; e < starts[row + 1]; e++) {
            int place = placeOf[indices[e]];
            places[length] = place;
            kept[length] = matrix.value(e);
            length += place >= 0 ? 1 : 0;
        }
        return length;
    }

    /** Takes two rows of the triangle at a time, which halves the loops and their mispredicted ends. */
    private static void addOuterProduct(int[] places, double[] kept, int length, double factor, double[] triangle) {
        int a = length % 2;
        if (a == 1) {
            triangle[places[0] * (places[0] + 3) / 2] += factor * kept[0] * kept[0];
        }
        for (; a < length; a += 2) {
            int upper = places[a] * (places[a] + 1) / 2;
            int lower = places[a + 1] * (places[a + 1] + 1) / 2;
            double upperFactor = factor * kept[a];
            double lowerFactor = factor * kept[a + 1];
            for (int b = 0; b <= a; b++) {
                triangle[upper + places[b]] += upperFactor * kept[b];
                triangle[lower + places[b]] += lowerFactor * kept[b];
            }
            triangle[lower + places[a + 1]] += lowerFactor * kept[a + 1];
        }
    }

    @Override
    public void close() {}
}
