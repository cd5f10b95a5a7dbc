package dev.surestep.models.internal.model;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Activation;
import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.NativeCode;
import dev.surestep.models.internal.matrix.View;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The layers of a model after the first, which a linear model lacks, applied to blocks of rows. Not for sharing. */
final class UpperLayers implements AutoCloseable {
    /** Fewer multiplications than this take less time in Java than starting ND4J does. */
    private static final double LEAST_FOR_BLAS = 2e8;

    private final List<Layer> layers;
    private final Activation activation;
    private final @Nullable Blas blas;
    private final List<DoubleBuffer> weights = new ArrayList<>();
    /** The inputs of each layer, and the outputs of the last. */
    private final List<DoubleBuffer> blocks = new ArrayList<>();

    UpperLayers(ModelData model, Matrix matrix, int blockRows) {
        layers = model.layers().subList(1, model.layers().size());
        activation = model.activation();
        double work =
                layers.stream().mapToDouble(layer -> layer.weights().length).sum() * matrix.rows();
        blas = work > (matrix instanceof DenseMatrix ? 0 : LEAST_FOR_BLAS) && NativeCode.usable() ? new Blas() : null;
        if (blas == null) {
            return;
        }
        try {
            blocks.add(blas.doubles(blockRows * layers.get(0).inputs()));
            for (Layer layer : layers) {
                weights.add(blas.doubles(layer.weights().length).put(0, layer.weights()));
                blocks.add(blas.doubles(blockRows * layer.outputs()));
            }
        } catch (RuntimeException | Error e) {
            blas.close();
            throw e;
        }
    }

    /** Replaces each row's outputs of the first layer by its scores. */
    void finish(List<double[]> rows) {
        for (int at = 0; at < layers.size(); at++) {
            Layer layer = layers.get(at);
            rows.forEach(row -> activate(activation, row));
            if (blas == null) {
                rows.replaceAll(layer::apply);
                continue;
            }
            for (int i = 0; i < rows.size(); i++) {
                blocks.get(at).put(i * layer.inputs(), rows.get(i));
            }
            blas.multiply(
                    View.of(blocks.get(at), rows.size(), layer.inputs()),
                    View.of(weights.get(at), layer.inputs(), layer.outputs()),
                    View.of(blocks.get(at + 1), rows.size(), layer.outputs()));
            for (int i = 0; i < rows.size(); i++) {
                rows.set(i, new double[layer.outputs()]);
                blocks.get(at + 1).get(i * layer.outputs(), rows.get(i));
                Vectors.add(rows.get(i), 1, layer.biases());
            }
        }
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
