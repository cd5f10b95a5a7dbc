package dev.surestep.models.internal.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Where a network's weights lie in a point. Each layer is a row-major matrix with one row for each input and a last
 * row of biases. The first layer has rows only for the {@link Inputs} that are common; those of the rare ones follow
 * the last layer.
 */
final class WeightLayout {
    private final int[] sizes;
    private final int[] starts;
    private final int rareInputs;

    WeightLayout(int commonInputs, int rareInputs, List<Integer> hidden, int outputs) {
        this.rareInputs = rareInputs;
        sizes = new int[hidden.size() + 2];
        Arrays.setAll(sizes, at -> at == 0 ? commonInputs : at <= hidden.size() ? hidden.get(at - 1) : outputs);
        starts = new int[sizes.length];
        for (int layer = 0; layer < layers(); layer++) {
            starts[layer + 1] = biases(layer) + outputs(layer);
        }
    }

    int layers() {
        return sizes.length - 1;
    }

    /** Returns the number of a layer's inputs, without the rare ones. */
    int inputs(int layer) {
        return sizes[layer];
    }

    int outputs(int layer) {
        return sizes[layer + 1];
    }

    int rareInputs() {
        return rareInputs;
    }

    int start(int layer) {
        return starts[layer];
    }

    int biases(int layer) {
        return starts[layer] + inputs(layer) * outputs(layer);
    }

    /** Returns the number of weights and biases that BLAS multiplies, which is where the rare inputs' rows begin. */
    int denseSize() {
        return starts[layers()];
    }

    int rareStart(int rareInput) {
        return denseSize() + rareInput * outputs(0);
    }

    int dimension() {
        return rareStart(rareInputs);
    }

    /** Returns the most inputs or outputs of any layer. */
    int widest() {
        return Arrays.stream(sizes).max().orElseThrow();
    }

    /** Returns the ranges of a point that hold weights and no biases, each as its start and end. */
    List<int[]> penalised() {
        List<int[]> ranges = new ArrayList<>();
        for (int layer = 0; layer < layers(); layer++) {
            ranges.add(new int[] {start(layer), biases(layer)});
        }
        ranges.add(new int[] {denseSize(), dimension()});
        return ranges;
    }
}
