package dev.surestep.models.internal.network;

import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.matrix.View;
import java.nio.FloatBuffer;

/** A point in single precision: the layers where BLAS can reach them, and an array for each rare input. */
final class Weights {
    final FloatBuffer dense;
    final float[][] rare;
    private final WeightLayout layout;

    Weights(WeightLayout layout, Blas blas) {
        this.layout = layout;
        dense = blas.floats(layout.denseSize());
        rare = new float[layout.rareInputs()][layout.outputs(0)];
    }

    View layer(int layer) {
        return View.of(dense, layout.start(layer), layout.inputs(layer) + 1, layout.outputs(layer));
    }

    void set(double[] x) {
        for (int j = 0; j < dense.capacity(); j++) {
            dense.put(j, (float) x[j]);
        }
        for (int input = 0; input < rare.length; input++) {
            Floats.narrow(x, layout.rareStart(input), rare[input], layout.outputs(0));
        }
    }

    void get(double[] x) {
        Floats.widen(dense, x);
        for (int input = 0; input < rare.length; input++) {
            Floats.widen(rare[input], x, layout.rareStart(input), layout.outputs(0));
        }
    }
}
