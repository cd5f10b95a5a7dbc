package dev.surestep.models.internal.matrix;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The products of a {@link HatMatrix}. Weights are summed into tables before a pass, and its histograms are shared out after it. */
final class HatProducts implements Products {
    private static final int BLOCK_ROWS = 512;

    /** Rows that enter a Gram matrix together, so that it is read less often. */
    private static final int ABREAST = 4;

    /** From this width, and this many products over all rows, Gram matrices repay starting ND4J. */
    private static final int LEAST_BLAS_WIDTH = 400;

    private static final double LEAST_BLAS_WORK = 4e9;

    private final HatMatrix matrix;
    private final List<HatMatrix.Block> blocks;
    private final int outputs;

    /** For each axis in use, the slot at or before each row of the block, and the way from there to the next. */
    private final Map<Integer, Places> axes = new HashMap<>();

    private final Places[] downs;
    private final Places[] acrosses;
    private final Tables plain;
    private @Nullable Tables squared;
    private double[] weights = {};
    private int count;

    private static final class Places {
        final int[] slots = new int[BLOCK_ROWS];
        final double[] fractions = new double[BLOCK_ROWS];

        /** Whether every row is at a slot, as in a category, which halves the work. */
        boolean isWhole = true;
    }

    HatProducts(HatMatrix matrix, int outputs) {
        this.matrix = matrix;
        this.outputs = outputs;
        blocks = matrix.blocks();
        downs = blocks.stream().map(block -> places(block.down())).toArray(Places[]::new);
        acrosses = blocks.stream().map(block -> places(block.across())).toArray(Places[]::new);
        plain = new Tables(blocks.stream().map(HatMatrix.Block::components).toList(), outputs);
    }

    private Places places(int axis) {
        return axes.computeIfAbsent(axis, key -> new Places());
    }

    /** A table of weights and a histogram for each block and output. */
    private final class Tables {
        final List<Components> components;
        final int stride;
        final double[][] values;
        final double[][] histograms;
        boolean isCurrent;
        boolean hasSums;

        Tables(List<Components> components, int stride) {
            this.components = components;
            this.stride = stride;
            values = new double[components.size() * stride][];
            histograms = new double[values.length][];
            Arrays.setAll(values, t -> new double[components.get(t / stride).tableLength()]);
            Arrays.setAll(histograms, t -> new double[values[t].length]);
        }

        void update() {
            for (int t = 0; !isCurrent && t < values.length; t++) {
                components
                        .get(t / stride)
                        .expand(weights, matrix.first(t / stride) * stride + t % stride, stride, values[t]);
            }
            isCurrent = true;
        }

        void flush(double[] sum) {
            for (int t = 0; hasSums && t < values.length; t++) {
                components
                        .get(t / stride)
                        .project(histograms[t], sum, matrix.first(t / stride) * stride + t % stride, stride);
                Arrays.fill(histograms[t], 0);
            }
            hasSums = false;
        }
    }

    private Tables squared() {
        if (squared == null) {
            squared = new Tables(matrix.squares(), 1);
        }
        return squared;
    }

    @Override
    public int blockRows() {
        return BLOCK_ROWS;
    }

    @Override
    public void setWeights(double[] all) {
        if (!Arrays.equals(all, weights)) {
            weights = all.clone();
            plain.isCurrent = false;
            if (squared != null) {
                squared.isCurrent = false;
            }
        }
    }

    @Override
    public void select(int[] rows, int from, int rowCount) {
        count = rowCount;
        axes.forEach((axis, places) -> places.isWhole =
                axis == HatMatrix.NO_AXIS || locate(axis, rows, from, places.slots, places.fractions) == 0);
    }

    /** Returns the sum of the fractions. */
    private double locate(int axis, int[] rows, int from, int[] slots, double[] fractions) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            double position = matrix.position(axis, rows[from + i]);
            double floor = Math.floor(position);
            slots[i] = (int) floor;
            fractions[i] = position - floor;
            sum += position - floor;
        }
        return sum;
    }

    @Override
    public void scores(double[] scores) {
        plain.update();
        Arrays.fill(scores, 0, count * outputs, 0);
        for (int t = 0; t < plain.values.length; t++) {
            int b = t / outputs;
            if (downs[b].isWhole || acrosses[b].isWhole) {
                lookUpAlong(
                        plain.values[t], plain.components.get(b).columns, downs[b], acrosses[b], scores, t % outputs);
            } else {
                lookUp(plain.values[t], plain.components.get(b).columns, downs[b], acrosses[b], scores, t % outputs);
            }
        }
    }

    private void lookUpAlong(double[] table, int width, Places down, Places across, double[] scores, int output) {
        double[] fractions = down.isWhole ? across.fractions : down.fractions;
        int step = down.isWhole ? 1 : width;
        for (int i = 0, at = output; i < count; i++, at += outputs) {
            int cell = down.slots[i] * width + across.slots[i];
            scores[at] += table[cell] + fractions[i] * (table[cell + step] - table[cell]);
        }
    }

    private void lookUp(double[] table, int width, Places down, Places across, double[] scores, int output) {
        for (int i = 0, at = output; i < count; i++, at += outputs) {
            int cell = down.slots[i] * width + across.slots[i];
            double fraction = across.fractions[i];
            double upper = table[cell] + fraction * (table[cell + 1] - table[cell]);
            double lower = table[cell + width] + fraction * (table[cell + width + 1] - table[cell + width]);
            scores[at] += upper + down.fractions[i] * (lower - upper);
        }
    }

    @Override
    public void addGradient(double[] slopes, double[] sum) {
        plain.hasSums = true;
        for (int t = 0; t < plain.values.length; t++) {
            int b = t / outputs;
            if (downs[b].isWhole || acrosses[b].isWhole) {
                tallyAlong(
                        plain.histograms[t],
                        plain.components.get(b).columns,
                        downs[b],
                        acrosses[b],
                        slopes,
                        t % outputs);
            } else {
                tally(plain.histograms[t], plain.components.get(b).columns, downs[b], acrosses[b], slopes, t % outputs);
            }
        }
    }

    private void tallyAlong(double[] histogram, int width, Places down, Places across, double[] slopes, int output) {
        double[] fractions = down.isWhole ? across.fractions : down.fractions;
        int step = down.isWhole ? 1 : width;
        for (int i = 0, at = output; i < count; i++, at += outputs) {
            int cell = down.slots[i] * width + across.slots[i];
            double further = fractions[i] * slopes[at];
            histogram[cell] += slopes[at] - further;
            histogram[cell + step] += further;
        }
    }

    private void tally(double[] histogram, int width, Places down, Places across, double[] slopes, int output) {
        for (int i = 0, at = output; i < count; i++, at += outputs) {
            int cell = down.slots[i] * width + across.slots[i];
            double fraction = across.fractions[i];
            double lower = down.fractions[i] * slopes[at];
            double upper = slopes[at] - lower;
            histogram[cell] += upper - fraction * upper;
            histogram[cell + 1] += fraction * upper;
            histogram[cell + width] += lower - fraction * lower;
            histogram[cell + width + 1] += fraction * lower;
        }
    }

    @Override
    public void flush(double[] sum) {
        plain.flush(sum);
        if (squared != null) {
            squared.flush(sum);
        }
    }

    @Override
    public void addSquares(double[] factors, double[] sum) {
        Tables tables = squared();
        tables.hasSums = true;
        for (int b = 0; b < blocks.size(); b++) {
            tallySquares(tables.histograms[b], tables.components.get(b).columns, downs[b], acrosses[b], factors);
        }
    }

    private void tallySquares(double[] histogram, int width, Places down, Places across, double[] factors) {
        for (int i = 0; i < count; i++) {
            int cell = 2 * (down.slots[i] * width + across.slots[i]);
            double fraction = down.fractions[i];
            tallySquare(histogram, cell, across.fractions[i], factors[i] * (1 - fraction) * (1 - fraction));
            if (fraction > 0) {
                tallySquare(histogram, cell + width, across.fractions[i], factors[i] * 2 * fraction * (1 - fraction));
                tallySquare(histogram, cell + 2 * width, across.fractions[i], factors[i] * fraction * fraction);
            }
        }
    }

    private static void tallySquare(double[] histogram, int cell, double fraction, double factor) {
        histogram[cell] += factor * (1 - fraction) * (1 - fraction);
        histogram[cell + 1] += factor * 2 * fraction * (1 - fraction);
        histogram[cell + 2] += factor * fraction * fraction;
    }

    @Override
    public void squaredNorms(double[] norms) {
        Tables tables = squared();
        tables.update();
        Arrays.fill(norms, 0, count, 0);
        for (int b = 0; b < blocks.size(); b++) {
            int width = tables.components.get(b).columns;
            double[] table = tables.values[b];
            for (int i = 0; i < count; i++) {
                int cell = 2 * (downs[b].slots[i] * width + acrosses[b].slots[i]);
                double fraction = downs[b].fractions[i];
                double across = acrosses[b].fractions[i];
                norms[i] += (1 - fraction) * (1 - fraction) * square(table, cell, across)
                        + (fraction == 0
                                ? 0
                                : fraction
                                        * (2 * (1 - fraction) * square(table, cell + width, across)
                                                + fraction * square(table, cell + 2 * width, across)));
            }
        }
    }

    private static double square(double[] table, int cell, double fraction) {
        return (1 - fraction) * ((1 - fraction) * table[cell] + 2 * fraction * table[cell + 1])
                + fraction * fraction * table[cell + 2];
    }

    @Override
    public void addGram(
            int[] rows, double[] factors, int from, int to, int[] columns, boolean rough, double[] triangle) {
        if (columns.length >= LEAST_BLAS_WIDTH
                && (double) matrix.rows() * columns.length * columns.length > LEAST_BLAS_WORK
                && NativeCode.usable()) {
            addGramByBlas(rows, factors, from, to, columns, triangle);
            return;
        }
        double[][] lower = Triangles.rows(Arrays.copyOf(triangle, Triangles.at(columns.length + 1, 0)));
        double[][] group = new double[ABREAST][columns.length + 1];
        for (int i = from; i < to; i += ABREAST) {
            for (int g = 0; g < ABREAST; g++) {
                write(rows[Math.min(i + g, to - 1)], i + g < to ? Math.sqrt(factors[i + g]) : 0, columns, group[g]);
            }
            for (int j = 0; j < lower.length; j++) {
                addFour(lower[j], j, group[0], group[1], group[2], group[3]);
            }
        }
        for (int j = 0; j < lower.length; j++) {
            System.arraycopy(lower[j], 0, triangle, Triangles.at(j, 0), j + 1);
        }
    }

    private void addGramByBlas(int[] rows, double[] factors, int from, int to, int[] columns, double[] triangle) {
        double[] line = new double[columns.length + 1];
        try (Blas blas = new Blas()) {
            View block = blas.doubles(BLOCK_ROWS, line.length);
            View gram = blas.doubles(line.length, line.length);
            for (int first = from; first < to; first += BLOCK_ROWS) {
                int height = Math.min(BLOCK_ROWS, to - first);
                for (int i = 0; i < height; i++) {
                    write(rows[first + i], Math.sqrt(factors[first + i]), columns, line);
                    block.setRow(i, line, 0);
                }
                blas.gram(1, block.rows(0, height), 1, gram);
            }
            for (int j = 0; j < line.length; j++) {
                gram.getRow(j, line, 0);
                for (int k = 0, start = Triangles.at(j, 0); k <= j; k++) {
                    triangle[start + k] += line[k];
                }
            }
        }
    }

    /** Writes a row at some columns, and then a 1, times a factor. */
    private void write(int row, double factor, int[] columns, double[] values) {
        for (int b = 0, j = 0; j < columns.length; b++) {
            HatMatrix.Block block = blocks.get(b);
            double down = matrix.position(block.down(), row);
            double across = matrix.position(block.across(), row);
            for (; j < columns.length && columns[j] < matrix.first(b + 1); j++) {
                values[j] = factor * block.components().value(columns[j] - matrix.first(b), down, across);
            }
        }
        values[columns.length] = factor;
    }

    private static void addFour(double[] row, int j, double[] a, double[] b, double[] c, double[] d) {
        double timesA = a[j];
        double timesB = b[j];
        double timesC = c[j];
        double timesD = d[j];
        if (timesA != 0 || timesB != 0 || timesC != 0 || timesD != 0) {
            for (int k = 0; k <= j; k++) {
                row[k] += (timesA * a[k] + timesB * b[k]) + (timesC * c[k] + timesD * d[k]);
            }
        }
    }

    @Override
    public void close() {}
}
