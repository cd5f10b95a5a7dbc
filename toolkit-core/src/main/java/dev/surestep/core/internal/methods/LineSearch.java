package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Trait;
import java.util.Set;

/** The stochastic line search of Paquette and Scheinberg: one trial step along −M⁻¹g for each iteration. */
final class LineSearch implements Iteration {
    private static final Setting STEP = Setting.number("step", "the first step size (alpha)", "1", "(0, inf)");
    private static final Setting MAX_STEP =
            Setting.number("max-step", "the largest step size (alpha_max)", "1 in a metric, else 8", "(0, inf)");
    private static final Setting GROWTH =
            Setting.number("growth", "the factor by which the step changes (gamma)", "2", "(1, inf)");
    private static final Setting DECREASE = Setting.number(
            "decrease",
            "the share of the predicted decrease that a step must give (theta)",
            "0.25 in a metric, else 0.5",
            "(0, 1)");
    private static final Setting GRADIENT_ACCURACY = Setting.number(
            "gradient-accuracy", "the gradient's allowed error, over step times norm (kappa_g)", "0.5", "(0, inf)");

    static final Method METHOD = new Method(
            "line-search",
            "Noisy objectives and streams. Batches grow until the gradient, value and variance conditions hold.",
            AdaptiveBatches.settingsWith(STEP, MAX_STEP, GROWTH, DECREASE, GRADIENT_ACCURACY),
            Set.of(Trait.PROXIMAL, Trait.STREAM, Trait.NETWORK, Trait.DISTRIBUTED),
            Method.AMPLE_PASSES,
            LineSearch::new);

    private final Run run;
    private final SearchMetric metric;
    private final AdaptiveBatches batches;
    private final double growth;

    private final double gradientAccuracy;
    private double[] x;
    private double stepSize;
    /** δ², the decrease that a step must predict to count as reliable; NaN until the first gradient sets its scale. */
    private double control = Double.NaN;

    private LineSearch(Run run, double[] start) {
        this.run = run;
        metric = new SearchMetric(run);
        batches = new AdaptiveBatches(run, metric, AdaptiveBatches.PROBABILITY);
        growth = run.settings().number(GROWTH);
        gradientAccuracy = run.settings().number(GRADIENT_ACCURACY);
        x = start;
        stepSize = Math.min(maxStep(), run.settings().number(STEP));
    }

    @Override
    public void step() {
        if (metric.renew(x, batches.gradientSize())) {
            stepSize = Math.min(maxStep(), growth * stepSize);
        }
        metric.refine();
        Estimate gradient = batches.gradient(x, this::allowedGradientError, Double.POSITIVE_INFINITY);
        run.observe(x, gradient);
        run.auditor()
                .checkGradient(x, gradient, metric::squaredNorm, exact -> allowedGradientError(gradient.gradient()));
        ProximalStep trial = metric.step(x, gradient.gradient(), stepSize);
        metric.learn(x, gradient, trial);
        if (trial.isStuck(x, gradient.count() == run.rows())) {
            throw run.stalled();
        }
        double predicted = stepSize * trial.squaredMapping();
        if (!(control > 0)) {
            control = predicted;
        }
        double decrease = run.settings().number(DECREASE, metric.isUsed() ? 0.25 : 0.5);
        double valueAccuracy = decrease / (4 * maxStep());
        Estimate change = batches.changeFrom(
                gradient, x, trial, true, valueAccuracy * stepSize * predicted, Math.pow(decrease * control, 2));
        run.describe(stepSize, gradient.count(), change.count());
        if (trial.accepts(change.value(), decrease)) {
            x = trial.to();
            control = predicted >= control ? control * growth : control / growth;
            stepSize = Math.min(maxStep(), stepSize * growth);
        } else {
            control /= growth;
            stepSize /= growth;
            metric.distrust();
        }
        batches.endIteration();
    }

    /** In the Hessian's metric a step of 1 is Newton's, and a longer one would overshoot. */
    private double maxStep() {
        return run.settings().number(MAX_STEP, metric.isUsed() ? 1 : 8);
    }

    private double allowedGradientError(double[] gradient) {
        return gradientAccuracy
                * stepSize
                * Math.sqrt(metric.step(x, gradient, stepSize).squaredMapping());
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void exchange(State state) {
        x = state.vector("x", x);
        stepSize = state.number("step", stepSize);
        control = state.number("control", control);
        metric.exchange(state.within("metric"));
        batches.exchange(state.within("batches"));
    }
}
