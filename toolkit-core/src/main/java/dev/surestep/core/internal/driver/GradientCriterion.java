package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Proximal;
import dev.surestep.core.Sample;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Without a certificate: stops when the gradient has shrunk by the tolerance, the objective has settled, and the
 * {@link PredictedDecrease} is small too.
 */
final class GradientCriterion extends ExactCriterion {
    private final PredictedDecrease predicted;
    private @Nullable Estimate atBest;
    private boolean met;
    private double firstNorm = Double.NaN;
    private double bestNorm = Double.POSITIVE_INFINITY;
    private double firstValue;
    private double lastValue = Double.POSITIVE_INFINITY;

    GradientCriterion(Objective objective, double tolerance, Budget budget, double[] start) {
        super(objective, tolerance, budget, start);
        predicted = new PredictedDecrease(objective, tolerance, budget, start);
    }

    /** Returns the gradient mapping x − prox(x − g), which is g without a proximal term. */
    static double[] mapping(Proximal proximal, double[] x, double[] gradient) {
        if (proximal instanceof NoProximal) {
            return gradient;
        }
        double[] stepped = Vectors.minus(x, gradient);
        double[] moved = stepped.clone();
        proximal.apply(moved, 1);
        // A variable that the term leaves alone keeps its slope, however small beside it.
        Arrays.setAll(moved, j -> moved[j] == stepped[j] && moved[j] != x[j] ? gradient[j] : x[j] - moved[j]);
        return moved;
    }

    static double stationarity(Objective objective, double[] x, double[] gradient) {
        return Vectors.norm(mapping(objective.proximal(), x, gradient));
    }

    @Override
    public void review(double[] x, Run run) {
        if (Double.isNaN(firstNorm) && budget.passesLeft() >= 1) {
            run.gradient(x);
        }
        super.review(x, run);
    }

    @Override
    void test(double[] x, double value, Estimate exact) {
        if (!Double.isFinite(value)) {
            return;
        }
        double change = Math.abs(lastValue - value);
        lastValue = value;
        double norm = measure(x, value, exact);
        boolean settled = change <= tolerance * Math.max(Math.abs(value), tolerance * Math.abs(firstValue));
        if ((norm == 0 || (norm <= tolerance * firstNorm && settled && predicted.isDue())) && isMet()) {
            throw new Halt(Stop.SMALL_GRADIENT, standing());
        }
    }

    private double measure(double[] x, double value, Estimate exact) {
        double norm = stationarity(objective, x, exact.gradient());
        if (Double.isNaN(firstNorm)) {
            firstNorm = norm;
            firstValue = value;
        }
        // Near the optimum values tie within rounding, and the gradient tells the points apart.
        if (value <= bestObjective || (norm < bestNorm && value - bestObjective <= 1e-14 * Math.abs(value))) {
            System.arraycopy(x, 0, best, 0, x.length);
            bestObjective = value;
            bestNorm = norm;
            atBest = exact;
        }
        return norm;
    }

    @Override
    public Verdict conclude(double[] x) {
        if (!met && (!isSmall() || atBest == null)) {
            budget.charge((double) objective.rows());
            Estimate exact = objective.gradient(x, Sample.all(objective.rows()));
            double value = exact.value() + objective.proximal().value(x);
            if (Double.isFinite(value)) {
                measure(x, value, exact);
            }
        }
        Halt success = isMet() ? new Halt(Stop.SMALL_GRADIENT, standing()) : null;
        return new Verdict(best, bestObjective, success, standing());
    }

    /** Returns whether the best point meets the whole test. */
    private boolean isMet() {
        if (!met && isSmall() && atBest != null) {
            met = bestNorm == 0 || predicted.isSmall(best, atBest, Sample.all(objective.rows()), firstValue);
        }
        return met;
    }

    private boolean isSmall() {
        return bestNorm <= tolerance * firstNorm;
    }

    private String standing() {
        double relative = bestNorm == 0 ? 0 : bestNorm / firstNorm;
        return Text.format(
                "gradient norm %.1e of its first value %s %.1e%s (no certificate)",
                relative, isSmall() ? "<=" : ">", tolerance, isSmall() && !met ? predicted.objection() : "");
    }

    @Override
    public void saveOrRestore(State state) {
        super.saveOrRestore(state);
        firstNorm = state.number("first-norm", firstNorm);
        bestNorm = state.number("best-norm", bestNorm);
        firstValue = state.number("first-value", firstValue);
        lastValue = state.number("last-value", lastValue);
        atBest = state.estimate("at-best", atBest, best.length);
        predicted.saveOrRestore(state.within("predicted"));
    }
}
