package dev.surestep.core.internal.methods;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.rowwise.Smoothness;
import dev.surestep.core.internal.structure.Trait;
import java.util.List;
import java.util.Set;

/**
 * Polyak's heavy ball, with step 4/(√L + √μ)² and momentum ((√κ − 1)/(√κ + 1))². Those are proved for quadratics only,
 * so a ball that fails to descend is put back at its lowest point, from where it takes a backtracking step.
 */
final class HeavyBall implements Iteration {
    private static final Setting STRONG_CONVEXITY =
            Setting.quantity("strong-convexity", "a lower bound on the curvature (mu)", "estimated", "(0, inf)");

    static final Method METHOD = new Method(
            "heavy-ball",
            "Smooth problems that are nearly quadratic. Gradient descent with momentum on all rows.",
            List.of(Units.METRIC, Smoothness.SMOOTHNESS, STRONG_CONVEXITY),
            Set.of(Trait.DISTRIBUTED),
            Method.AMPLE_PASSES,
            HeavyBall::new);

    /** The largest curvature seen is below L, and the ideal step is at the edge of stability. */
    private static final double MARGIN = 1.5;

    private final Run run;
    private final Backtracking search;
    private double[] x;
    private double[] previous;
    private double[] lowest;
    private double lowestValue = Double.POSITIVE_INFINITY;
    private long stepsAbove;
    private double smoothness;
    private double convexity;
    /** Whether the constants are still the user's own, rather than the extreme curvatures along the steps. */
    private boolean given;

    private boolean rolling;

    private HeavyBall(Run run, double[] start) {
        this.run = run;
        search = new Backtracking(run, true);
        x = start;
        previous = start;
        lowest = start;
        smoothness = run.settings().number(Smoothness.SMOOTHNESS, 0);
        convexity = run.settings().number(STRONG_CONVEXITY, Double.POSITIVE_INFINITY);
        given = smoothness > 0 && Double.isFinite(convexity);
        if (given && convexity > smoothness) {
            throw new BadInputException("heavy-ball: strong-convexity must not exceed smoothness");
        }
        rolling = given;
    }

    @Override
    public void step() {
        Estimate before = run.gradient(x);
        if (before.value() <= lowestValue + Run.ROUNDING * Math.abs(lowestValue)) {
            lowest = x;
            lowestValue = before.value();
            stepsAbove = 0;
        }
        double[] to = rolling ? roll(before.gradient()) : search.from(x, before);
        Estimate after = run.trial(to, Sample.all(run.rows()));
        boolean rose = !(after.value() <= lowestValue + Run.ROUNDING * Math.abs(lowestValue));
        // Even on a quadratic the ideal ball first rises, for a time that grows like √κ.
        double patience = given ? 20 * Math.sqrt(smoothness / convexity) : 0;
        boolean failed = rolling && (!Run.isFinite(after) || (rose && ++stepsAbove > patience));
        if (failed) {
            given = false;
            smoothness /= MARGIN;
            convexity *= 4;
        }
        if (!given) {
            learn(Vectors.minus(to, x), Vectors.minus(after.gradient(), before.gradient()));
        }
        previous = x;
        x = failed ? lowest : to;
        rolling = !failed && smoothness > 0 && Double.isFinite(convexity);
        if (!rolling) {
            search.lengthen(2);
        }
    }

    private double[] roll(double[] gradient) {
        double high = Math.sqrt(smoothness);
        double low = Math.min(high, Math.sqrt(convexity));
        double stepSize = 4 / Math.pow(high + low, 2);
        run.describe(stepSize, run.rows(), 0);
        double[] to = Vectors.plus(x, -stepSize, gradient);
        Vectors.add(to, Math.pow((high - low) / (high + low), 2), Vectors.minus(x, previous));
        return to;
    }

    /** For a step s and its change y in gradient, μ ≤ sᵀy/sᵀs ≤ yᵀy/sᵀy ≤ L. */
    private void learn(double[] step, double[] change) {
        double product = Vectors.dot(step, change);
        if (product > 0 && Double.isFinite(Vectors.squaredNorm(change))) {
            smoothness = Math.max(smoothness, MARGIN * Vectors.squaredNorm(change) / product);
            convexity = Math.min(convexity, product / Vectors.squaredNorm(step));
        }
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        previous = state.vector("previous", previous);
        lowest = state.vector("lowest", lowest);
        lowestValue = state.number("lowest-value", lowestValue);
        stepsAbove = state.count("steps-above", stepsAbove);
        smoothness = state.number("smoothness", smoothness);
        convexity = state.number("convexity", convexity);
        given = state.flag("given", given);
        rolling = state.flag("rolling", rolling);
        search.saveOrRestore(state);
    }
}
