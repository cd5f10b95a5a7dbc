package dev.surestep.core.internal.methods;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Secants;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.StepMetric;
import org.jspecify.annotations.Nullable;

/**
 * Improves a metric by the L-BFGS update from gradients on all rows. The metric of wide data is little more than a
 * diagonal, and this adds the directions in which the search has met other curvature.
 */
final class SecantCorrection {
    private static final int MEMORY = 10;

    private final Secants learnt = new Secants(MEMORY);
    private final Secants applied = new Secants(MEMORY);
    private double @Nullable [] lastPoint;
    private double @Nullable [] lastGradient;

    /** The factor on the metric's own inverse that fits the newest pair. */
    private double scale = 1;

    /** Takes note of an exact gradient, which changes nothing until {@link #apply}. */
    void learn(double[] x, double[] gradient) {
        if (lastPoint != null && lastGradient != null) {
            learnt.add(new Secants.Pair(Vectors.minus(x, lastPoint), Vectors.minus(gradient, lastGradient)));
        }
        lastPoint = x;
        lastGradient = gradient;
    }

    /** Puts what was learnt to use, on top of a metric. */
    void apply(StepMetric metric) {
        applied.pairs().clear();
        applied.pairs().addAll(learnt.pairs());
        if (!applied.pairs().isEmpty()) {
            Secants.Pair newest = applied.pairs().get(applied.pairs().size() - 1);
            scale = newest.product() / Vectors.dot(newest.change(), metric.solve(newest.change()));
        }
    }

    double[] solve(StepMetric metric, double[] vector) {
        return applied.solve(vector, rest -> {
            Vectors.scale(rest, scale);
            return metric.solve(rest);
        });
    }

    void saveOrRestore(State state, int dimension) {
        learnt.saveOrRestore(state.within("learnt"), dimension);
        applied.saveOrRestore(state.within("applied"), dimension);
        lastPoint = state.optionalVector("last-point", lastPoint, dimension);
        lastGradient = state.optionalVector("last-gradient", lastGradient, dimension);
        scale = state.number("scale", scale);
    }
}
