package dev.surestep.models.internal.model;

import dev.surestep.models.Activation;
import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.NativeCode;
import dev.surestep.models.internal.matrix.View;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The layers of a model after the first, which a linear model lacks, applied to blocks of rows. Not for sharing. */
final class UpperLayers implements AutoCloseable {
    static final int MOST_ROWS = 512;

    /** Fewer multiplications than this take less time in Java than starting ND4J does. */
    private static final double LEAST_FOR_BLAS = 2e8;

    private final List<Layer> layers;
    private final Activation activation;
    private final @Nullable Blas blas;
    private final List<DoubleBuffer> weights = new ArrayList<>();
    /** The inputs of each layer, and the outputs of the last. */
    private final List<DoubleBuffer> blocks = new ArrayList<>();

    UpperLayers(ModelData model, Matrix matrix) {
        layers = model.layers().subList(1, model.layers().size());
        activation = model.activation();
        double work =
                layers.stream().mapToDouble(layer -> layer.weights().length).sum() * matrix.rows();
        blas = work > (matrix instanceof DenseMatrix ? 0 : LEAST_FOR_BLAS) && NativeCode.usable() ? new Blas() : null;
        if (blas == null) {
            return;
        }
        try {
            blocks.add(blas.doubles(MOST_ROWS * layers.get(0).inputs()));
            for (Layer layer : layers) {
                weights.add(blas.doubles(layer.weights().length).put(0, layer.weights()));
                blocks.add(blas.doubles(MOST_ROWS * layer.outputs()));
            }
        } catch (RuntimeException | Error e) {
            blas.close();
            throw e;
        }
    }

    /** Returns the scores of some rows, given the first layer's outputs, which it overwrites. */
    double[] finish(double[] outputs) {
        double[] block = outputs;
        for (int at = 0; at < layers.size(); at++) {
            Layer layer = layers.get(at);
            int rows = block.length / layer.inputs();
            double[] next = new double[rows * layer.outputs()];
            activate(activation, block);
            if (blas == null) {
                for (int i = 0; i < rows; i++) {
                    double[] own = layer.apply(Arrays.copyOfRange(block, i * layer.inputs(), (i + 1) * layer.inputs()));
                    System.arraycopy(own, 0, next, i * own.length, own.length);
                }
            } else {
                blas.multiply(
                        View.of(blocks.get(at).put(0, block), rows, layer.inputs()),
                        View.of(weights.get(at), layer.inputs(), layer.outputs()),
                        View.of(blocks.get(at + 1), rows, layer.outputs()));
                blocks.get(at + 1).get(0, next);
                layer.withBiases(next);
            }
            block = next;
        }
        return block;
    }

    static void activate(Activation activation, double[] sums) {
        for (int i = 0; i < sums.length; i++) {
            sums[i] = switch (activation) {
                case RELU -> Math.max(sums[i], 0);
                case TANH -> Math.tanh(sums[i]);
                case SIGMOID -> 1 / (1 + Math.exp(-sums[i]));
            };
        }
    }

    @Override
    public void close() {
        if (blas != null) {
            blas.close();
        }
    }
}
