package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Structured;

/**
 * Without a certificate: stops when the gradient has shrunk by the tolerance and the objective has settled. The
 * gradient alone would stop too early on badly scaled problems.
 */
final class GradientJudge extends ExactJudge {
    private double firstNorm = Double.NaN;
    private double bestNorm = Double.POSITIVE_INFINITY;
    private double firstValue;
    private double lastValue = Double.POSITIVE_INFINITY;

    GradientJudge(Objective objective, double tolerance, Budget budget, double[] start) {
        super(objective, tolerance, budget, start);
    }

    /** Returns ‖x − prox(x − g)‖, which is ‖g‖ without a proximal term. */
    static double stationarity(Objective objective, double[] x, double[] gradient) {
        if (objective.proximal() instanceof NoProximal) {
            return Vectors.norm(gradient);
        }
        double[] moved = Vectors.minus(x, gradient);
        objective.proximal().apply(moved, 1);
        return Vectors.norm(Vectors.minus(x, moved));
    }

    @Override
    public void review(double[] x, Run run) {
        if (Double.isNaN(firstNorm)) {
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
        if (value < Structured.of(objective).noMinimizerBelow()) {
            throw new Halt(
                    Stop.NO_MINIMIZER,
                    "the classes are separable, so the unpenalised loss has no minimiser; these weights separate them");
        }
        boolean settled = change <= tolerance * Math.max(Math.abs(value), tolerance * Math.abs(firstValue));
        if (norm == 0 || (norm <= tolerance * firstNorm && isSmall() && settled)) {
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
        }
        return norm;
    }

    @Override
    public Verdict conclude(double[] x) {
        if (!isSmall()) {
            budget.charge((double) objective.rows());
            Estimate exact = objective.gradient(x, Sample.all(objective.rows()));
            double value = exact.value() + objective.proximal().value(x);
            if (Double.isFinite(value)) {
                measure(x, value, exact);
            }
        }
        return new Verdict(
                best, bestObjective, isSmall() ? new Halt(Stop.SMALL_GRADIENT, standing()) : null, standing());
    }

    private boolean isSmall() {
        return bestNorm <= tolerance * firstNorm;
    }

    private String standing() {
        double relative = bestNorm == 0 ? 0 : bestNorm / firstNorm;
        return Text.format(
                "gradient norm %.1e of its first value %s %.1e (no certificate)",
                relative, isSmall() ? "<=" : ">", tolerance);
    }

    @Override
    public void exchange(State state) {
        super.exchange(state);
        firstNorm = state.number("first-norm", firstNorm);
        bestNorm = state.number("best-norm", bestNorm);
        firstValue = state.number("first-value", firstValue);
        lastValue = state.number("last-value", lastValue);
    }
}
