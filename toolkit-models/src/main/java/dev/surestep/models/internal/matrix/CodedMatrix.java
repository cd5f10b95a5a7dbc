package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import java.util.Arrays;

/**
 * A matrix whose products run on category codes. It equals {@code coded}·{@code dictionary}, where a column of the first stands for a
 * whole pattern of indicators, so that a row has fewer entries (Elgohary and others 2016, "Compressed linear algebra").
 *
 * @param plain the same values as they were, which serve single rows
 * @param coded the blocks: codes, and the values that have none
 * @param dictionary for each column of those, the columns that it stands for; no two entries of a row share one
 */
record CodedMatrix(Matrix plain, Matrix coded, SparseMatrix dictionary) implements Matrix {
    @Override
    public int rows() {
        return plain.rows();
    }

    @Override
    public int columns() {
        return plain.columns();
    }

    @Override
    public long entries() {
        return plain.entries();
    }

    @Override
    public Storage storage() {
        return coded.storage();
    }

    @Override
    public boolean isIndicators() {
        return coded.isIndicators();
    }

    @Override
    public int copyRow(int row, int[] columns, double[] values) {
        return plain.copyRow(row, columns, values);
    }

    @Override
    public double get(int row, int column) {
        return plain.get(row, column);
    }

    @Override
    public double largest() {
        return coded.largest();
    }

    @Override
    public SparseMatrix sparse() {
        return plain.sparse();
    }

    @Override
    public RowReader reader() {
        return plain.reader();
    }

    @Override
    public Matrix inBlocks(Workers workers, int fits) {
        return this;
    }

    @Override
    public int[] inFastOrder(int[] rows) {
        return coded.inFastOrder(rows);
    }

    @Override
    public Products products(int outputs) {
        return new Decoding(coded.products(outputs), dictionary, outputs);
    }

    /** Weights are summed for each code before a pass, and each code's sum is shared out after it. */
    private static final class Decoding implements Products {
        private final Products inner;
        private final int[] starts;
        private final int[] indices;
        private final int width;
        private final int outputs;
        private final double[] weights;
        private final double[] sums;

        Decoding(Products inner, SparseMatrix dictionary, int outputs) {
            this.inner = inner;
            this.outputs = outputs;
            starts = dictionary.starts();
            indices = dictionary.indices();
            width = dictionary.columns();
            weights = new double[dictionary.rows() * outputs];
            sums = new double[weights.length];
        }

        @Override
        public int blockRows() {
            return inner.blockRows();
        }

        @Override
        public void setWeights(double[] all) {
            Arrays.fill(weights, 0);
            for (int code = 0; code < starts.length - 1; code++) {
                for (int e = starts[code]; e < starts[code + 1]; e++) {
                    for (int c = 0; c < outputs; c++) {
                        weights[code * outputs + c] += all[indices[e] * outputs + c];
                    }
                }
            }
            inner.setWeights(weights);
        }

        @Override
        public void select(int[] rows, int from, int count) {
            inner.select(rows, from, count);
        }

        @Override
        public void scores(double[] scores) {
            inner.scores(scores);
        }

        @Override
        public void squaredNorms(double[] norms) {
            inner.squaredNorms(norms);
        }

        @Override
        public void addGradient(double[] slopes, double[] sum) {
            inner.addGradient(slopes, sums);
        }

        @Override
        public void addSquares(double[] factors, double[] sum) {
            inner.addSquares(factors, sums);
        }

        @Override
        public void flush(double[] sum) {
            inner.flush(sums);
            for (int code = 0; code < starts.length - 1; code++) {
                for (int e = starts[code]; e < starts[code + 1]; e++) {
                    for (int c = 0; c < outputs; c++) {
                        sum[indices[e] * outputs + c] += sums[code * outputs + c];
                    }
                }
            }
            Arrays.fill(sums, 0);
        }

        /** Sums the triangle T of the codes, and then DᵀTD as A + Aᵀ, where A comes from T with half its diagonal. */
        @Override
        public void addGram(
                int[] rows, double[] factors, int from, int to, int[] columns, boolean rough, double[] triangle) {
            int[] placeOf = Triangles.places(columns, width);
            int[] codes = new int[starts.length - 1];
            int[][] places = new int[starts.length][];
            int count = 0;
            for (int code = 0; code < codes.length; code++) {
                codes[count] = code;
                places[count] = placesOf(code, placeOf);
                count += places[count].length > 0 ? 1 : 0;
            }
            places[count] = new int[] {columns.length};
            double[] ofCodes = new double[Triangles.at(count + 1, 0)];
            inner.addGram(rows, factors, from, to, Arrays.copyOf(codes, count), rough, ofCodes);
            double[][] half = new double[columns.length + 1][columns.length + 1];
            double[] line = new double[half.length];
            for (int a = 0; a <= count; a++) {
                ofCodes[Triangles.at(a, a)] /= 2;
                decode(ofCodes, a, places, line);
                for (int place : places[a]) {
                    Vectors.add(half[place], 1, line);
                }
            }
            for (int i = 0, at = 0; i < half.length; i++) {
                for (int j = 0; j <= i; j++) {
                    triangle[at++] += half[i][j] + half[j][i];
                }
            }
        }

        private int[] placesOf(int code, int[] placeOf) {
            int[] places = new int[starts[code + 1] - starts[code]];
            int count = 0;
            for (int e = starts[code]; e < starts[code + 1]; e++) {
                places[count] = placeOf[indices[e]];
                count += places[count] >= 0 ? 1 : 0;
            }
            return Arrays.copyOf(places, count);
        }

        private static void decode(double[] triangle, int row, int[][] places, double[] line) {
            Arrays.fill(line, 0);
            for (int b = 0, start = Triangles.at(row, 0); b <= row; b++) {
                double entry = triangle[start + b];
                if (entry != 0) {
                    for (int place : places[b]) {
                        line[place] += entry;
                    }
                }
            }
        }

        @Override
        public void close() {
            inner.close();
        }
    }
}
