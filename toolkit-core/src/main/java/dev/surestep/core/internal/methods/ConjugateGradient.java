package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.structure.Trait;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Polak–Ribière+ conjugate gradient. Its Wolfe search takes secant steps on the slope, which are exact on quadratics. */
final class ConjugateGradient implements Iteration {
    private static final Setting FLATNESS = Setting.number(
            "flatness", "the share of the slope that may remain after a search (Wolfe's c_2)", "0.1", "(0, 0.5)");

    static final Method METHOD = new Method(
            "cg",
            "Smooth problems with many variables and little memory, above all least squares. Conjugate gradient.",
            List.of(Units.METRIC, FLATNESS),
            Set.of(Trait.DISTRIBUTED),
            Method.AMPLE_PASSES,
            ConjugateGradient::new);

    private static final double SUFFICIENT_DECREASE = 1e-4;
    private static final int MAX_TRIALS = 40;
    private static final double MOST_GROWTH = 100;

    /** A step size along the direction, with the slope there. */
    private record Trial(double size, double slope) {}

    private final Run run;
    private double[] x;
    private double[] direction;
    private double @Nullable [] lastGradient;
    /** The last step size times its first slope, from which the next step is guessed. */
    private double lastDecrease;

    private ConjugateGradient(Run run, double[] start) {
        this.run = run;
        x = start;
        direction = new double[start.length];
    }

    @Override
    public void step() {
        Estimate at = run.gradient(x);
        double[] gradient = at.gradient();
        double beta = lastGradient == null
                ? 0
                : Vectors.dot(gradient, Vectors.minus(gradient, lastGradient)) / Vectors.squaredNorm(lastGradient);
        boolean conjugate = beta > 0 && beta * Vectors.dot(gradient, direction) < Vectors.squaredNorm(gradient);
        Vectors.scale(direction, conjugate ? beta : 0);
        Vectors.add(direction, -1, gradient);
        double slope = Vectors.dot(gradient, direction);
        double size = search(at.value(), slope, lastDecrease < 0 ? lastDecrease / slope : 1 / Vectors.norm(direction));
        if (size == 0 && !conjugate) {
            throw run.stalled();
        }
        run.describe(size, run.rows(), run.rows());
        x = Vectors.plus(x, size, direction);
        lastGradient = size == 0 ? null : gradient;
        lastDecrease = size * slope;
    }

    /** Returns a step size that meets the strong Wolfe conditions, or else the longest that descends, which may be 0. */
    private double search(double value, double slope, double guess) {
        Trial low = new Trial(0, slope);
        double high = Double.POSITIVE_INFINITY;
        double size = guess;
        boolean isSecant = false;
        for (int trials = 0; trials < MAX_TRIALS && slope < 0; trials++) {
            Estimate after = run.trial(Vectors.plus(x, size, direction), Sample.all(run.rows()));
            Trial trial = new Trial(size, Vectors.dot(after.gradient(), direction));
            boolean descends = Run.isFinite(after)
                    && after.value() - value <= SUFFICIENT_DECREASE * size * slope + Run.ROUNDING * Math.abs(value);
            // A guess is not accepted for being near: conjugacy needs the exact step that a secant gives.
            double flatness = isSecant || trials > 2 ? run.settings().number(FLATNESS) : 1e-12;
            if (descends && Math.abs(trial.slope) <= -flatness * slope) {
                return size;
            }
            double secant = low.size + (size - low.size) * low.slope / (low.slope - trial.slope);
            if (descends && trial.slope < 0) {
                low = trial;
            } else {
                high = size;
            }
            // Secants creep where the slope is far from straight, so later trials alternate with halving.
            isSecant =
                    secant > low.size && secant < Math.min(high, MOST_GROWTH * size) && (trials < 3 || trials % 2 == 0);
            size = isSecant ? secant : Double.isFinite(high) ? (low.size + high) / 2 : 10 * size;
        }
        return low.size;
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        direction = state.vector("direction", direction);
        lastGradient = state.optionalVector("last-gradient", lastGradient, x.length);
        lastDecrease = state.number("last-decrease", lastDecrease);
    }
}
