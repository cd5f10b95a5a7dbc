package dev.surestep.models.internal.model;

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
