package dev.surestep.models.internal.inference;

import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * A task's design matrix, one row at a time: a 1 for the intercept, and then the features. Each column is scaled by a
 * power of two, which rounds nothing and keeps squares from overflowing. Coefficients are in those scaled units, with
 * all those of one score together.
 */
final class Design {
    /** The number of columns. */
    final int width;
    /** The current row: {@link #count} ascending columns, and their values. */
    final int[] columns;

    final double[] values;
    int count;

    private final Task task;
    private final double[] scales;
    private final double[] largest;

    Design(Task task) {
        this.task = task;
        width = task.table().matrix().columns() + 1;
        columns = new int[width];
        values = new double[width];
        scales = new double[width];
        Arrays.fill(scales, 1);
        largest = new double[width];
        forRows(row -> {
            for (int k = 0; k < count; k++) {
                largest[columns[k]] = Math.max(largest[columns[k]], Math.abs(values[k]));
            }
        });
        Arrays.setAll(scales, j -> largest[j] == 0 ? 1 : Math.scalb(1.0, -Math.getExponent(largest[j])));
    }

    /** Makes each row that has weight the current one in turn, and gives its number to {@code work}. */
    void forRows(IntConsumer work) {
        for (int row = 0; row < task.table().rows(); row++) {
            if (task.table().weight(row) > 0) {
                count = task.table().matrix().copyRow(row, columns, values) + 1;
                for (int k = count - 1; k > 0; k--) {
                    columns[k] = columns[k - 1] + 1;
                    values[k] = values[k - 1] * scales[columns[k]];
                }
                columns[0] = 0;
                values[0] = task.intercept() ? 1 : 0;
                work.accept(row);
            }
        }
    }

    /** Tells whether a column has a value that is not 0. */
    boolean isUsed(int column) {
        return largest[column] > 0;
    }

    /** Returns the coefficients of each of a layer's scores. */
    double[][] coefficients(Layer layer) {
        double[][] coefficients = new double[layer.outputs()][width];
        for (int c = 0; c < layer.outputs(); c++) {
            coefficients[c][0] = layer.biases()[c];
            for (int j = 1; j < width; j++) {
                coefficients[c][j] = layer.weights()[(j - 1) * layer.outputs() + c] / scales[j];
            }
        }
        return coefficients;
    }

    /** Returns coefficients, or their errors, in the units and the shape of a layer. */
    Layer layer(double[] coefficients) {
        int outputs = coefficients.length / width;
        double[] weights = new double[(width - 1) * outputs];
        Arrays.setAll(weights, at -> coefficients[at % outputs * width + at / outputs + 1] * scales[at / outputs + 1]);
        return new Layer(
                weights,
                IntStream.range(0, outputs)
                        .mapToDouble(c -> coefficients[c * width])
                        .toArray());
    }
}
