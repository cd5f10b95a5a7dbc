package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.structure.Curvature;
import dev.surestep.core.internal.structure.Meter;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An estimate of a linear objective's inverse Hessian. Adding one vector to every class's weights leaves a softmax as it
 * is, so along that mean the curvature is the ridge alone; the estimate is used only for the rest.
 */
record Inverse(
        Consumer<double[]> solver,
        Shape shape,
        double ridge,
        int lifetime,
        boolean isScaled,
        boolean isSampled,
        @Nullable LongRows longRows)
        implements Curvature.Preconditioner {
    @Override
    public void apply(double[] vector) {
        if (shape.outputs() == 1) {
            solver.accept(vector);
            return;
        }
        double[] wanted = new double[vector.length / shape.outputs()];
        replaceMeans(vector, wanted);
        solver.accept(vector);
        for (int j = 0; j < wanted.length; j++) {
            wanted[j] = j < shape.columns() && ridge > 0 ? wanted[j] / ridge : 0;
        }
        replaceMeans(vector, wanted);
    }

    @Override
    public double[] bent(double[] x, double[] step, Meter meter) {
        return longRows == null ? step : longRows.bent(x, step, meter);
    }

    /** Swaps each column's mean over the classes with the entry of {@code means}. */
    private void replaceMeans(double[] vector, double[] means) {
        int outputs = shape.outputs();
        for (int j = 0; j < means.length; j++) {
            double sum = 0;
            for (int at = j * outputs; at < (j + 1) * outputs; at++) {
                sum += vector[at];
            }
            double shift = means[j] - sum / outputs;
            means[j] = sum / outputs;
            for (int at = j * outputs; at < (j + 1) * outputs; at++) {
                vector[at] += shift;
            }
        }
    }
}
