package dev.surestep.models.internal.network;

import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.matrix.View;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A gradient in single precision, laid out like {@link Weights} but with only the rare inputs that its rows store. */
final class Gradient {
    final FloatBuffer dense;
    private final WeightLayout layout;
    private final Blas blas;
    /** The slot of each rare input, which counts only if that slot names the input in turn. */
    private final int[] slots;

    private final int[] inputs;
    private final List<float[]> rows = new ArrayList<>();
    private int used;

    Gradient(WeightLayout layout, Blas blas) {
        this.layout = layout;
        this.blas = blas;
        dense = blas.floats(layout.denseSize());
        slots = new int[layout.rareInputs()];
        inputs = new int[layout.rareInputs()];
    }

    View layer(int layer) {
        return View.of(dense, layout.start(layer), layout.inputs(layer) + 1, layout.outputs(layer));
    }

    void clearRare() {
        used = 0;
    }

    void addRare(int input, float factor, float[] slopes) {
        if (slots[input] >= used || inputs[slots[input]] != input) {
            if (used == rows.size()) {
                rows.add(new float[layout.outputs(0)]);
            }
            Arrays.fill(rows.get(used), 0);
            inputs[used] = input;
            slots[input] = used++;
        }
        Floats.add(rows.get(slots[input]), factor, slopes);
    }

    int usedSlots() {
        return used;
    }

    int inputOf(int slot) {
        return inputs[slot];
    }

    float[] rowOf(int slot) {
        return rows.get(slot);
    }

    double squaredNorm() {
        double sum = blas.squaredNorm(dense);
        for (int slot = 0; slot < used; slot++) {
            sum += Floats.squaredNorm(rowOf(slot), layout.outputs(0));
        }
        return sum;
    }

    double[] toPoint() {
        double[] point = new double[layout.dimension()];
        Floats.widen(dense, point);
        for (int slot = 0; slot < used; slot++) {
            Floats.widen(rowOf(slot), point, layout.rareStart(inputs[slot]), layout.outputs(0));
        }
        return point;
    }
}
