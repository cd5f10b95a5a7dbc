package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.StepControl;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.Settings;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.structure.Trait;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * The stochastic line search of Paquette and Scheinberg (2020): one trial step along −M⁻¹g, or along that plus momentum,
 * for each iteration.
 */
final class LineSearch implements Iteration {
    private static final Setting STEP =
            Setting.quantity("step", "the first step size (alpha)", "1; 0.25 on a network", "(0, inf)");
    private static final Setting MAX_STEP = Setting.quantity(
            "max-step", "the largest step size (alpha_max)", "1 with a preconditioner, else 8", "(0, inf)");
    private static final Setting GROWTH =
            Setting.number("growth", "the factor by which the step changes (gamma)", "2", "(1, inf)");
    private static final Setting DECREASE = Setting.number(
            "decrease",
            "the share of the predicted decrease that a step must give (theta)",
            "0.25 under the Hessian, 0.05 on a network under sequential, else 0.5",
            "(0, 1)");
    private static final Setting GRADIENT_ACCURACY = Setting.number(
            "gradient-accuracy",
            "the gradient's allowed error, over step times norm (kappa_g)",
            "0.5; 50 on a network",
            "(0, inf)");
    private static final Setting VALUE_ACCURACY = Setting.number(
            "value-accuracy",
            "a value's allowed error, over the squared step times the squared norm (epsilon_f)",
            "theta / (4 alpha_max)",
            "(0, inf)");
    private static final Setting MOMENTUM = Setting.number(
            "momentum",
            "the share of the last direction that joins the next, if there is no proximal term",
            "0; 0.6 on a network",
            "[0, 1)");

    static final Method METHOD = new Method(
            "line-search",
            "Noisy objectives, streams and networks. Batches grow until the gradient, value and variance conditions hold.",
            AdaptiveBatches.settingsWith(
                    STEP, Units.STEP_SCALE, MAX_STEP, GROWTH, DECREASE, GRADIENT_ACCURACY, VALUE_ACCURACY, MOMENTUM),
            Set.of(Trait.PROXIMAL, Trait.STREAM, Trait.NETWORK, Trait.DISTRIBUTED),
            Method.AMPLE_PASSES,
            LineSearch::new);

    private final Run run;
    private final Settings settings;
    private final SearchMetric metric;
    private final AdaptiveBatches batches;
    private final Momentum momentum = new Momentum();

    private final double growth;
    private double[] x;
    private double stepSize;
    /** δ², the decrease that a step must predict to count as reliable; NaN until the first gradient sets its scale. */
    private double control = Double.NaN;

    private LineSearch(Run run, double[] start) {
        this(run, run.settings(), start);
    }

    /** Returns the search as the first stage of another method, on the noisy gradients that make the fastest start. */
    static LineSearch opening(Run run, double[] start) {
        Settings hasty = run.settings()
                .with(METHOD, AdaptiveBatches.SAMPLING.key(), "sequential")
                .overriding(AdaptiveBatches.NOISE_SHARE, 0.75);
        return new LineSearch(run, hasty, start);
    }

    private LineSearch(Run run, Settings settings, double[] start) {
        this.run = run;
        this.settings = settings;
        metric = new SearchMetric(run);
        batches = new AdaptiveBatches(run, settings, metric, AdaptiveBatches.PROBABILITY, AdaptiveBatches.PROBABILITY);
        growth = settings.number(GROWTH);

        x = start;
        stepSize = firstStep();
    }

    @Override
    public void step() {
        adaptTo(metric.renew(x, batches.gradientSize()));
        metric.refine();

        Estimate gradient = batches.gradient(x, this::allowedGradientError, Double.POSITIVE_INFINITY);
        run.observe(x, gradient);
        run.auditor()
                .checkGradient(x, gradient, metric::squaredNorm, exact -> allowedGradientError(gradient.gradient()));
        ProximalStep trial = trialStep(gradient.gradient());
        metric.learn(x, gradient, trial);
        if (trial.isStuck(x, gradient.count() == run.rows())) {
            throw run.stalled();
        }

        double predicted = stepSize * trial.squaredMapping();
        if (!(control > 0)) {
            control = predicted;
        }
        double decrease = settings.number(DECREASE, metric.choose(0.5, 0.25, batches.isSequential() ? 0.05 : 0.5));
        double valueAccuracy = settings.number(VALUE_ACCURACY, decrease / (4 * maxStep()));
        Estimate change = batches.changeFrom(
                gradient,
                x,
                trial,
                true,
                new AdaptiveBatches.Test(
                        trial.threshold(decrease),
                        valueAccuracy * stepSize * predicted,
                        Math.pow(decrease * control, 2)));
        run.describe(stepSize, gradient.count(), change.count());

        double used = control;
        StepControl.Outcome outcome = !trial.accepts(change.value(), decrease)
                ? StepControl.Outcome.REJECTED
                : predicted >= control ? StepControl.Outcome.RELIABLE : StepControl.Outcome.ACCEPTED;
        control = outcome == StepControl.Outcome.RELIABLE ? control * growth : control / growth;
        if (outcome == StepControl.Outcome.REJECTED) {
            metric.failed(stepSize, gradient.count());
            momentum.drop();
            stepSize /= growth;
        } else {
            x = trial.to();
            stepSize = Math.min(maxStep(), stepSize * growth);
        }
        batches.endIteration(OptionalDouble.of(used), outcome);
    }

    private void adaptTo(SearchMetric.Change change) {
        if (change == SearchMetric.Change.RENEWED) {
            stepSize = Math.min(maxStep(), growth * stepSize);
        } else if (change == SearchMetric.Change.REPLACED) {
            stepSize = firstStep();
            control = Double.NaN;
            momentum.drop();
            batches.startAfresh();
        }
    }

    private ProximalStep trialStep(double[] gradient) {
        double share = settings.number(MOMENTUM, metric.choose(0, 0, 0.6));
        return share > 0 && run.proximal() instanceof NoProximal
                ? momentum.step(x, gradient, metric, share, stepSize)
                : metric.step(x, gradient, stepSize);
    }

    private double firstStep() {
        return Math.min(
                maxStep(), settings.number(Units.STEP_SCALE) * settings.number(STEP, metric.choose(1, 1, 0.25)));
    }

    /** In the Hessian's metric a step of 1 is Newton's, and a longer one would overshoot. */
    private double maxStep() {
        return settings.number(Units.STEP_SCALE) * settings.number(MAX_STEP, metric.isUsed() ? 1 : 8);
    }

    /** Returns κ_g·α·‖g‖. */
    private double allowedGradientError(double[] gradient) {
        return settings.number(GRADIENT_ACCURACY, metric.choose(0.5, 0.5, 50))
                * stepSize
                * metric.mappingNorm(x, gradient, stepSize);
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        stepSize = state.number("step", stepSize);
        control = state.number("control", control);

        momentum.saveOrRestore(state.within("momentum"), x.length);
        metric.saveOrRestore(state.within("metric"));
        batches.saveOrRestore(state.within("batches"));
    }
}
