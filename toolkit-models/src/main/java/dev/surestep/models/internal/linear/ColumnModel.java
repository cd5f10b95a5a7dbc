package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.structure.Curvature;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.Arrays;

/**
 * A Hessian among some coordinates, kept as columns of sparse data: a coordinate costs its column's non-zeros, however
 * many coordinates there are.
 *
 * <p>A row's second derivative is written diag(p) − p·pᵀ with several outputs, which is the softmax's, and as the single
 * number p with one. The model keeps the step's scores u, and with several outputs pᵀu, for each row.
 */
final class ColumnModel implements Curvature.QuadraticModel {
    private final int outputs;
    private final int rows;
    private final double[] ridges;
    private final Meter meter;
    private final double rowsInEntry;
    private final int[] columnOf;
    private final int[] outputOf;
    private final int[] starts;
    private final int[] positions;
    private final double[] values;
    private final double[][] shares;
    private final double[] weights;
    private final double[] diagonal;
    private final double[] step;
    private final Scores ofStep;
    private final Scores scratch;

    private record Scores(double[][] byOutput, double[] mixed) {}

    ColumnModel(MemorySlopes slopes, SparseMatrix matrix, int[] coordinates, double[] ridges, Meter meter) {
        Shape shape = slopes.shape();
        this.ridges = ridges;
        this.meter = meter;
        outputs = shape.outputs();
        rows = slopes.rows().length;
        rowsInEntry = 0.5 * shape.rows() / ((shape.entries() + shape.rows()) * outputs);
        meter.charge(rows / 2.0);
        columnOf = new int[coordinates.length];
        outputOf = new int[coordinates.length];
        int[] placeOf = new int[shape.columns() + 1];
        Arrays.fill(placeOf, -1);
        int width = 0;
        for (int i = 0; i < coordinates.length; i++) {
            int column = coordinates[i] / outputs;
            if (placeOf[column] < 0) {
                placeOf[column] = width++;
            }
            columnOf[i] = placeOf[column];
            outputOf[i] = coordinates[i] % outputs;
        }
        starts = countEntries(matrix, slopes.rows(), placeOf, width);
        positions = new int[starts[width]];
        values = new double[starts[width]];
        transpose(matrix, slopes.rows(), placeOf);
        shares = new double[outputs][rows];
        weights = new double[rows];
        readCurvature(slopes);
        diagonal = new double[coordinates.length];
        Arrays.setAll(diagonal, this::computeDiagonal);
        step = new double[coordinates.length];
        ofStep = new Scores(new double[outputs][rows], new double[rows]);
        scratch = new Scores(new double[outputs][rows], new double[rows]);
    }

    private static int[] countEntries(SparseMatrix matrix, int[] rows, int[] placeOf, int width) {
        // Columns outside the model have place −1 and are counted in the first slot, which is then cleared.
        int[] starts = new int[width + 1];
        int[] indices = matrix.indices();
        for (int row : rows) {
            for (int e = matrix.starts()[row], end = matrix.starts()[row + 1]; e < end; e++) {
                starts[placeOf[indices[e]] + 1]++;
            }
        }
        starts[placeOf[matrix.columns()] + 1] += rows.length;
        starts[0] = 0;
        for (int place = 0; place < width; place++) {
            starts[place + 1] += starts[place];
        }
        return starts;
    }

    private void transpose(SparseMatrix matrix, int[] sample, int[] placeOf) {
        int[] next = starts.clone();
        int[] indices = matrix.indices();
        int constant = placeOf[matrix.columns()];
        for (int position = 0; position < rows; position++) {
            for (int e = matrix.starts()[sample[position]], end = matrix.starts()[sample[position] + 1]; e < end; e++) {
                int place = placeOf[indices[e]];
                if (place >= 0) {
                    positions[next[place]] = position;
                    values[next[place]++] = matrix.value(e);
                }
            }
            if (constant >= 0) {
                positions[next[constant]] = position;
                values[next[constant]++] = 1;
            }
        }
    }

    private void readCurvature(MemorySlopes slopes) {
        for (int position = 0; position < rows; position++) {
            int row = slopes.rows()[position];
            weights[position] = slopes.examples().weight(row) / rows;
            if (outputs == 1) {
                shares[0][position] = slopes.curvature(position, 0, 0) / rows;
                continue;
            }
            for (int c = 0; c < outputs; c++) {
                shares[c][position] = slopes.slopes()[position * outputs + c]
                        + (c == slopes.examples().targets()[row] ? 1 : 0);
            }
        }
    }

    private double computeDiagonal(int coordinate) {
        double[] share = shares[outputOf[coordinate]];
        double sum = 0;
        for (int e = starts[columnOf[coordinate]]; e < starts[columnOf[coordinate] + 1]; e++) {
            double p = share[positions[e]];
            sum += values[e] * values[e] * (outputs == 1 ? p : weights[positions[e]] * p * (1 - p));
        }
        return Hessians.guarded(sum + ridges[coordinate]);
    }

    @Override
    public double diagonal(int coordinate) {
        return diagonal[coordinate];
    }

    @Override
    public double timesStep(int coordinate) {
        return backward(coordinate, ofStep) + ridges[coordinate] * step[coordinate];
    }

    @Override
    public void move(int coordinate, double amount) {
        step[coordinate] += amount;
        forward(coordinate, amount, ofStep);
    }

    @Override
    public void times(int[] coordinates, double[] vector, double[] product) {
        Arrays.fill(scratch.mixed, 0);
        for (double[] scores : scratch.byOutput) {
            Arrays.fill(scores, 0);
        }
        for (int j : coordinates) {
            forward(j, vector[j], scratch);
        }
        for (int j : coordinates) {
            product[j] = backward(j, scratch) + ridges[j] * vector[j];
        }
    }

    private void forward(int coordinate, double amount, Scores scores) {
        int begin = starts[columnOf[coordinate]];
        int end = starts[columnOf[coordinate] + 1];
        meter.charge((end - begin) * rowsInEntry);
        double[] own = scores.byOutput[outputOf[coordinate]];
        for (int e = begin; e < end; e++) {
            own[positions[e]] += amount * values[e];
        }
        double[] share = shares[outputOf[coordinate]];
        for (int e = begin; outputs > 1 && e < end; e++) {
            scores.mixed[positions[e]] += amount * values[e] * share[positions[e]];
        }
    }

    private double backward(int coordinate, Scores scores) {
        int begin = starts[columnOf[coordinate]];
        int end = starts[columnOf[coordinate] + 1];
        meter.charge((end - begin) * rowsInEntry);
        double[] own = scores.byOutput[outputOf[coordinate]];
        double[] share = shares[outputOf[coordinate]];
        double sum = 0;
        if (outputs == 1) {
            for (int e = begin; e < end; e++) {
                sum += values[e] * share[positions[e]] * own[positions[e]];
            }
            return sum;
        }
        for (int e = begin; e < end; e++) {
            int position = positions[e];
            sum += values[e] * weights[position] * share[position] * (own[position] - scores.mixed[position]);
        }
        return sum;
    }
}
