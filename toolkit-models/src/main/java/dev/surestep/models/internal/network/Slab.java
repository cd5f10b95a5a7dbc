package dev.surestep.models.internal.network;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.matrix.View;
import java.nio.FloatBuffer;
import java.util.Arrays;

/**
 * The activations and slopes of a bounded number of rows, and the steps of backpropagation on a block of them. Threads
 * may work on different blocks at once.
 */
final class Slab {
    /** Smaller slopes are dropped, because processors are slow on the subnormal numbers that they would lead to. */
    private static final double LEAST_SLOPE = 1e-20;

    /** Each layer's inputs, followed by a 1 for its biases. */
    final View[] activations;
    /** Each layer's sums, which the backward pass replaces by the slopes of the loss. */
    final View[] slopes;
    /** The squared norm of each row's gradient. */
    final double[] squaredGradients;

    private final Network network;
    private final WeightLayout layout;
    private final Blas blas;
    private final double[] inputNorms;

    Slab(Network network, Blas blas) {
        this.network = network;
        this.blas = blas;
        layout = network.layout();
        int rows = capacity(layout.widest());
        activations = new View[layout.layers()];
        slopes = new View[layout.layers()];
        for (int layer = 0; layer < layout.layers(); layer++) {
            int width = layout.inputs(layer) + 1;
            FloatBuffer inputs = blas.floats(rows * width);
            for (int i = 1; i <= rows; i++) {
                inputs.put(i * width - 1, 1);
            }
            activations[layer] = View.of(inputs, rows, width);
            slopes[layer] = blas.floats(rows, layout.outputs(layer));
        }
        squaredGradients = new double[rows];
        inputNorms = new double[rows];
    }

    /** Returns the squared norm of what a layer gets from one row, without the 1 for its biases. */
    double inputNorm(int layer, int i, float[] scratch) {
        if (layer == 0) {
            return inputNorms[i];
        }
        activations[layer].getRow(i, scratch, layout.inputs(layer));
        return Floats.squaredNorm(scratch, layout.inputs(layer));
    }

    /** Returns the rows of a slab, given the size of the widest layer. */
    static int capacity(int widest) {
        return Math.max(1, Math.min(1024, (1 << 23) / widest));
    }

    /** Replaces the loss's slopes in one row's scores by what is to be backpropagated. */
    @FunctionalInterface
    interface Source {
        Source NONE = (row, scores, slopes) -> {};

        void fill(int row, double[] scores, double[] slopes);
    }

    /** The slab's rows from {@code begin} to {@code end}, of which row i is the data's {@code rows[first + i]}. */
    final class Block {
        private final int[] rows;
        private final int first;
        private final int begin;
        private final int end;
        private final float[] line = new float[layout.widest()];

        Block(int[] rows, int first, int begin, int end) {
            this.rows = rows;
            this.first = first;
            this.begin = begin;
            this.end = end;
        }

        void gather() {
            double[] values = new double[layout.inputs(0)];
            for (int i = begin; i < end; i++) {
                inputNorms[i] = network.inputs().gather(rows[first + i], values);
                Floats.narrow(values, 0, line, values.length);
                activations[0].setRow(i, line, values.length);
            }
        }

        /** Runs the layers, writes each row's weighted loss to {@code losses[first + i]} and keeps its slopes. */
        void forward(Weights weights, double[] losses, Source source) {
            Inputs.RareVisitor addRare = (input, value) -> Floats.add(line, value, weights.rare[input]);
            int last = layout.layers() - 1;
            for (int layer = 0; layer <= last; layer++) {
                blas.multiply(mine(activations[layer]), weights.layer(layer), mine(slopes[layer]));
                for (int i = begin; i < end && layer < last; i++) {
                    slopes[layer].getRow(i, line);
                    if (layer == 0) {
                        network.inputs().forRare(rows[first + i], addRare);
                    }
                    Floats.activate(network.activation(), line, layout.outputs(layer));
                    activations[layer + 1].setRow(i, line, layout.outputs(layer));
                }
            }
            applyLoss(slopes[last], losses, source);
        }

        private void applyLoss(View outputs, double[] losses, Source source) {
            double[] rowSlopes = new double[outputs.columns()];
            double[] scores = new double[outputs.columns()];
            Examples examples = network.examples();
            double[] offsets = examples.offsets();
            for (int i = begin; i < end; i++) {
                int row = rows[first + i];
                outputs.getRow(i, line);
                Floats.widen(line, scores, 0, scores.length);
                if (offsets != null) {
                    scores[0] += offsets[row];
                }
                // An infinite score on the right side would otherwise pass for a loss of 0.
                losses[first + i] = Vectors.isFinite(scores)
                        ? examples.weight(row) * network.loss().evaluate(scores, 0, examples.targets()[row], rowSlopes)
                        : Double.POSITIVE_INFINITY;
                source.fill(row, scores, rowSlopes);
                for (int c = 0; c < scores.length; c++) {
                    line[c] = Math.abs(rowSlopes[c]) < LEAST_SLOPE ? 0 : (float) rowSlopes[c];
                }
                outputs.setRow(i, line, scores.length);
            }
        }

        /**
         * Takes the slopes back through the layers. A row's gradient in a layer is the outer product of its inputs and
         * slopes, so its norm is the product of theirs.
         */
        void backward(Weights weights) {
            float[] outputs = new float[line.length];
            int last = layout.layers() - 1;
            Arrays.fill(squaredGradients, begin, end, 0);
            for (int layer = last; layer >= 0; layer--) {
                int width = layout.outputs(layer);
                if (layer < last) {
                    blas.multiply(
                            mine(slopes[layer + 1]),
                            weights.layer(layer + 1).rows(0, width).transposed(),
                            mine(slopes[layer]));
                }
                for (int i = begin; i < end; i++) {
                    slopes[layer].getRow(i, line);
                    if (layer < last) {
                        activations[layer + 1].getRow(i, outputs, width);
                        Floats.chain(network.activation(), outputs, line, width);
                        slopes[layer].setRow(i, line, width);
                    }
                    squaredGradients[i] += Floats.squaredNorm(line, width) * (1 + inputNorm(layer, i, outputs));
                }
            }
        }

        private View mine(View whole) {
            return whole.rows(begin, end);
        }
    }
}
