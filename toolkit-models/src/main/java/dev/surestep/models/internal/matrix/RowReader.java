package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import org.jspecify.annotations.Nullable;

/** One thread's products of single rows with a vector. */
public sealed interface RowReader {

    double dot(int row, double[] vector);

    /** Adds a multiple of a row to a vector. */
    void add(int row, double factor, double[] vector);

    double squaredNorm(int row);

    /** Reads a little of some scattered rows, so that their waits for memory overlap, and returns a sum to keep. */
    double prefetch(int[] rows, int from, int to);

    /** Compressed rows, whose values are null when all are 1. */
    record Sparse(int[] starts, int[] indices, double @Nullable [] values) implements RowReader {
        @Override
        public double dot(int row, double[] vector) {
            double sum = 0;
            if (values == null) {
                for (int e = starts[row], end = starts[row + 1]; e < end; e++) {
                    sum += vector[indices[e]];
                }
            } else {
                for (int e = starts[row], end = starts[row + 1]; e < end; e++) {
                    sum += values[e] * vector[indices[e]];
                }
            }
            return sum;
        }

        @Override
        public void add(int row, double factor, double[] vector) {
            if (values == null) {
                for (int e = starts[row], end = starts[row + 1]; e < end; e++) {
                    vector[indices[e]] += factor;
                }
            } else {
                for (int e = starts[row], end = starts[row + 1]; e < end; e++) {
                    vector[indices[e]] += factor * values[e];
                }
            }
        }

        @Override
        public double squaredNorm(int row) {
            if (values == null) {
                return starts[row + 1] - starts[row];
            }
            double sum = 0;
            for (int e = starts[row], end = starts[row + 1]; e < end; e++) {
                sum += values[e] * values[e];
            }
            return sum;
        }

        @Override
        public double prefetch(int[] rows, int from, int to) {
            long whole = 0;
            double sum = 0;
            for (int i = from; i < to; i++) {
                whole += starts[rows[i]];
            }
            for (int i = from; i < to && indices.length > 0; i++) {
                int last = Math.max(0, starts[rows[i] + 1] - 1);
                int first = Math.min(last, starts[rows[i]]);
                whole += indices[first] + indices[last];
                sum += values == null ? 0 : values[first] + values[(first + last) >>> 1] + values[last];
            }
            return sum + (double) whole;
        }
    }

    /** Keeps a copy of the latest row, since an addition usually follows its product. */
    final class Dense implements RowReader {
        private final DenseMatrix matrix;
        private final double[] values;
        private int held = -1;

        Dense(DenseMatrix matrix) {
            this.matrix = matrix;
            values = new double[matrix.columns()];
        }

        private double[] read(int row) {
            if (row != held) {
                matrix.getRow(row, values);
                held = row;
            }
            return values;
        }

        @Override
        public double dot(int row, double[] vector) {
            return Vectors.dot(read(row), vector);
        }

        @Override
        public void add(int row, double factor, double[] vector) {
            Vectors.add(vector, factor, read(row));
        }

        @Override
        public double squaredNorm(int row) {
            return Vectors.squaredNorm(read(row));
        }

        @Override
        public double prefetch(int[] rows, int from, int to) {
            double sum = 0;
            for (int i = from; i < to; i++) {
                sum += matrix.get(rows[i], 0) + matrix.get(rows[i], values.length / 2);
            }
            return sum;
        }
    }

    /** Any other block, by a copy of each row. */
    final class Copying implements RowReader {
        private final Matrix matrix;
        private final int[] ends = new int[2];
        private final Sparse copy;
        private final double[] values;

        Copying(Matrix matrix) {
            this.matrix = matrix;
            values = new double[matrix.columns()];
            copy = new Sparse(ends, new int[values.length], values);
        }

        private Sparse read(int row) {
            ends[1] = matrix.copyRow(row, copy.indices, values);
            return copy;
        }

        @Override
        public double dot(int row, double[] vector) {
            return read(row).dot(0, vector);
        }

        @Override
        public void add(int row, double factor, double[] vector) {
            read(row).add(0, factor, vector);
        }

        @Override
        public double squaredNorm(int row) {
            return read(row).squaredNorm(0);
        }

        @Override
        public double prefetch(int[] rows, int from, int to) {
            return 0;
        }
    }
}
