package dev.surestep.models.internal.model;

import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.Products;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An affine map. A linear model is one layer.
 *
 * @param weights the weight of input j for output c, at {@code j * outputs() + c}
 * @param biases one for each output
 */
public record Layer(double[] weights, double[] biases) {
    public int inputs() {
        return weights.length / biases.length;
    }

    public int outputs() {
        return biases.length;
    }

    /** Returns the layer whose input j is this one's {@code inputs[j]}, or has no weight if that is −1. */
    public Layer rearranged(int[] inputs) {
        double[] moved = new double[Math.multiplyExact(inputs.length, outputs())];
        for (int j = 0; j < inputs.length; j++) {
            if (inputs[j] >= 0) {
                System.arraycopy(weights, inputs[j] * outputs(), moved, j * outputs(), outputs());
            }
        }
        return new Layer(moved, biases);
    }

    /** Returns the outputs of each row of a matrix, one row after the other. Offsets, if there are any, go to the first output. */
    public double[] scores(Matrix matrix, double @Nullable [] offsets) {
        return scores(matrix, offsets, outputs(), block -> block);
    }

    /** Does the same with more layers on top, which take a block of this layer's outputs to some scores for each row. */
    double[] scores(Matrix matrix, double @Nullable [] offsets, int width, UnaryOperator<double[]> onTop) {
        int[] rows = RowPicker.range(matrix.rows());
        double[] scores = new double[Math.multiplyExact(rows.length, width)];
        try (Products products = matrix.products(outputs())) {
            int blockRows = Math.min(UpperLayers.MOST_ROWS, products.blockRows());
            products.setWeights(weights);
            for (int from = 0; from < rows.length; from += blockRows) {
                int count = Math.min(blockRows, rows.length - from);
                double[] block = new double[count * outputs()];
                products.select(rows, from, count);
                products.scores(block);
                System.arraycopy(onTop.apply(withBiases(block)), 0, scores, from * width, count * width);
            }
        }
        for (int row = 0; offsets != null && row < rows.length; row++) {
            scores[row * width] += offsets[row];
        }
        return scores;
    }

    /** Adds the biases to each row of a block of outputs, and returns it. */
    double[] withBiases(double[] block) {
        for (int c = 0; c < biases.length; c++) {
            for (int at = c; at < block.length; at += biases.length) {
                block[at] += biases[c];
            }
        }
        return block;
    }

    public double[] apply(double[] input) {
        double[] output = biases.clone();
        for (int j = 0; j < input.length; j++) {
            addInput(output, j, input[j]);
        }
        return output;
    }

    public void addInput(double[] output, int input, double value) {
        for (int c = 0; value != 0 && c < output.length; c++) {
            output[c] += value * weights[input * output.length + c];
        }
    }
}
