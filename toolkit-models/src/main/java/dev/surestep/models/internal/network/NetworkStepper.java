package dev.surestep.models.internal.network;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.structure.Stepper;
import dev.surestep.models.internal.matrix.Blas;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Gradient steps in single precision that touch only the rare inputs of their batch. */
final class NetworkStepper implements Stepper {
    /** A sweep spends about this many of BLAS's multiplications on each weight. */
    private static final double SWEEP_COST = 25;

    private final WeightLayout layout;
    private final Passes passes;
    private final Blas blas;
    private final Function<Sample, int[]> picker;
    private final double l2;
    private final Weights weights;
    /** The point last measured: its dense part, and its rare rows by the gradient's slots. */
    private final FloatBuffer savedDense;

    private final List<float[]> savedRare = new ArrayList<>();
    private boolean moved;
    private int[] rows = {};

    NetworkStepper(WeightLayout layout, Passes passes, Blas blas, Function<Sample, int[]> picker, double l2) {
        this.layout = layout;
        this.passes = passes;
        this.blas = blas;
        this.picker = picker;
        this.l2 = l2;
        weights = new Weights(layout, blas);
        savedDense = blas.floats(layout.denseSize());
    }

    @Override
    public Slope measure(Sample sample) {
        rows = picker.apply(sample);
        moved = false;
        double[] losses = new double[rows.length];
        double squaredGradients = passes.backward(weights, rows, losses);
        double squaredNorm = passes.gradient.squaredNorm();
        return new Slope(mean(losses), squaredNorm, Passes.variance(squaredGradients, squaredNorm, rows.length));
    }

    @Override
    public double tryStep(double stepSize) {
        Gradient gradient = passes.gradient;
        if (moved) {
            undo();
        } else {
            savedDense.put(0, weights.dense, 0, layout.denseSize());
        }
        blas.add(weights.dense, (float) -stepSize, gradient.dense);
        for (int slot = 0; slot < gradient.usedSlots(); slot++) {
            float[] row = weights.rare[gradient.inputOf(slot)];
            if (slot == savedRare.size()) {
                savedRare.add(new float[row.length]);
            }
            System.arraycopy(row, 0, savedRare.get(slot), 0, row.length);
            Floats.add(row, (float) -stepSize, gradient.rowOf(slot));
        }
        moved = true;
        return mean(passes.losses(weights, rows));
    }

    @Override
    public void undo() {
        if (moved) {
            weights.dense.put(0, savedDense, 0, layout.denseSize());
            for (int slot = 0; slot < passes.gradient.usedSlots(); slot++) {
                float[] row = weights.rare[passes.gradient.inputOf(slot)];
                System.arraycopy(savedRare.get(slot), 0, row, 0, row.length);
            }
        }
        moved = false;
    }

    private static double mean(double[] losses) {
        double sum = 0;
        for (double loss : losses) {
            sum += loss;
        }
        return sum / losses.length;
    }

    @Override
    public double l2() {
        return l2;
    }

    @Override
    public void decay(double factor) {
        float single = (float) factor;
        for (int layer = 0; layer < layout.layers(); layer++) {
            FloatBuffer penalised =
                    weights.dense.slice(layout.start(layer), layout.biases(layer) - layout.start(layer));
            blas.add(penalised, (float) (factor - 1), penalised);
        }
        for (float[] row : weights.rare) {
            for (int j = 0; j < row.length; j++) {
                row[j] *= single;
            }
        }
    }

    @Override
    public double rowsPerSweep() {
        return SWEEP_COST * layout.dimension() / passes.rowCost();
    }

    @Override
    public void get(double[] x) {
        weights.get(x);
    }

    @Override
    public void set(double[] x) {
        weights.set(x);
    }
}
