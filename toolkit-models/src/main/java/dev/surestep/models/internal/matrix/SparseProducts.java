package dev.surestep.models.internal.matrix;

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
    private final OutputGroups groups;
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
        groups = new OutputGroups(indices, values, outputs);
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
        if (indices.length > CACHED_ENTRIES && rows.length < matrix.rows() / 3) {
            prefetch(rows, from, count);
        }
    }

    /**
     * Scattered rows of a large matrix would each wait for memory in turn. Java has no prefetch instruction, but reading
     * one value of each cache line, with no other work between them, lets those waits overlap.
     */
    private void prefetch(int[] rows, int from, int count) {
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
                groups.scores(begin, end, weights, scores, i * outputs);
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

    @Override
    public void addGradient(double[] slopes, double[] sum) {
        for (int i = 0; i < count; i++) {
            int begin = starts[rows[from + i]];
            int end = starts[rows[from + i] + 1];
            if (outputs > 1) {
                groups.addRow(begin, end, slopes, i * outputs, sum);
            } else if (values == null) {
                addOnes(indices, begin, slopes[i] == 0 ? begin : end, slopes[i], sum);
            } else if (slopes[i] != 0) {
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
    public void squaredNorms(double[] norms) {
        if (values == null) {
            scores(norms);
            return;
        }
        for (int i = 0; i < count; i++) {
            double sum = 0;
            for (int e = starts[rows[from + i]], end = starts[rows[from + i] + 1]; e < end; e++) {
                sum += weights[indices[e]] * values[e] * values[e];
            }
            norms[i] = sum;
        }
    }

    @Override
    public void addGram(
            int[] gramRows, double[] factors, int first, int last, int[] columns, boolean rough, double[] triangle) {
        int[] placeOf = Triangles.places(columns, matrix.columns());
        int[] places = new int[columns.length + 1];
        double[] kept = new double[columns.length + 1];
        for (int i = first; i < last; i++) {
            if ((i - first) % BLOCK_ROWS == 0
                    && indices.length > CACHED_ENTRIES / 8
                    && gramRows.length < matrix.rows() / 3) {
                prefetch(gramRows, i, Math.min(BLOCK_ROWS, last - i));
            }
            int length = columns.length == placeOf.length
                    ? matrix.copyRow(gramRows[i], places, kept)
                    : keep(gramRows[i], placeOf, places, kept);
            places[length] = columns.length;
            kept[length] = 1;
            addOuterProduct(places, kept, length + 1, factors[i], triangle);
        }
    }

    private int keep(int row, int[] placeOf, int[] places, double[] kept) {
        int length = 0;
        for (int e = starts[row], end = starts[row + 1]; e < end; e++) {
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
