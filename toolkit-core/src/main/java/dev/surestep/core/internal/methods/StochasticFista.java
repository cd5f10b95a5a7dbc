package dev.surestep.core.internal.methods;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Estimate;
import dev.surestep.core.StepControl;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.Settings;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.structure.Trait;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.Set;

/** The stochastic FISTA step search of Tran, Nguyen and Scheinberg: one trial step from y, in a metric, for each iteration. */
final class StochasticFista implements Iteration {
    private static final Setting STEP =
            Setting.quantity("step", "the first step size (alpha)", "1; 0.25 on a network", "(0, inf)");
    private static final Setting SHRINK = Setting.number(
            "shrink", "the factor on the step after a failure (gamma)", "0.8; 0.5 on a network", "(0, 1)");
    private static final Setting DECREASE = Setting.number(
            "decrease", "the share of the predicted decrease that a step must give (eta)", "0.5", "[0.5, 1)");
    private static final Setting GRADIENT_ACCURACY = Setting.number(
            "gradient-accuracy",
            "the gradient's allowed relative error (kappa_g), below (1 - eta)/(2 - eta)",
            "0.9 of that limit",
            "(0, 0.334)");
    private static final Setting VALUE_ACCURACY = Setting.quantity(
            "value-accuracy",
            "a value's allowed error, over the squared length of the step (kappa_f)",
            "1/4, or 1 on a network, over the longest step size so far",
            "(0, inf)");
    private static final Setting ALLOWANCE = Setting.quantity(
            "allowance",
            "the numerator of the bounds on the expected errors, a squared distance",
            "from the distance travelled",
            "(0, inf)");

    static final Method METHOD = new Method(
            "stochastic-fista",
            "Noisy convex objectives and streams, with or without a proximal term. An accelerated step search.",
            AdaptiveBatches.settingsWith(
                    STEP,
                    Units.STEP_SCALE,
                    SHRINK,
                    DECREASE,
                    GRADIENT_ACCURACY,
                    VALUE_ACCURACY,
                    ALLOWANCE,
                    Fista.RESTART),
            Set.of(Trait.PROXIMAL, Trait.STREAM, Trait.NETWORK, Trait.DISTRIBUTED),
            Method.AMPLE_PASSES,
            StochasticFista::new);

    /** β and β′: any positive excess makes the errors summable. */
    private static final double EXCESS_DECAY = 0.1;

    private static final double ALLOWANCE_FACTOR = 1000;

    /** Newton's step of 1 gives exactly the decrease that η = ½ asks for, and so would fail half the time. */
    private static final double LONGEST_IN_A_METRIC = 0.9;

    /** The theorem asks only that the conditions hold together more than half the time. */
    private static final double GRADIENT_PROBABILITY = 0.75;

    private static final double NETWORK_PROBABILITY = 0.6;

    private final Run run;
    private final Settings settings;
    private final SearchMetric metric;
    private final AdaptiveBatches batches;
    private final double[] start;
    private final double shrink;
    private final double decrease;
    private final double gradientAccuracy;
    private double[] x;
    private double[] previous;
    private double stepSize;
    private double longestStep;
    private double farthestSquared;
    private double t;
    /** θ, the last accepted step size over the trial step size. */
    private double stepRatio;

    private long iterations;

    private StochasticFista(Run run, double[] start) {
        this.run = run;
        this.start = start;
        settings = run.settings();
        metric = new SearchMetric(run);
        batches = new AdaptiveBatches(run, settings, metric, GRADIENT_PROBABILITY, NETWORK_PROBABILITY);
        shrink = settings.number(SHRINK, metric.choose(0.8, 0.8, 0.5));
        decrease = settings.number(DECREASE);
        double limit = (1 - decrease) / (2 - decrease);
        gradientAccuracy = settings.number(GRADIENT_ACCURACY, 0.9 * limit);
        if (gradientAccuracy >= limit) {
            throw new BadInputException(Text.format(
                    "stochastic-fista: gradient-accuracy must be below (1 - decrease)/(2 - decrease) = %.4g, but is %s",
                    limit, Text.number(gradientAccuracy)));
        }
        x = start;
        previous = start;
        stepSize = firstStep();
        stepRatio = shrink;
    }

    @Override
    public void step() {
        adaptTo(metric.renew(x, batches.gradientSize()));
        if (t == 0) {
            metric.refine();
        }
        iterations++;
        longestStep = Math.max(longestStep, stepSize);
        double nextT = (1 + Math.sqrt(1 + 4 * stepRatio * t * t)) / 2;
        double[] y = t <= 1 ? x : Vectors.plus(x, (t - 1) / nextT, Vectors.minus(x, previous));
        // The condition's ‖∇f‖² is unknown. It is ‖g‖² less the squared error, on average.
        Estimate gradient = batches.gradient(
                y,
                g -> gradientAccuracy / Math.hypot(1, gradientAccuracy) * mappingNorm(y, g),
                expectedError(nextT, 2) / stepSize);
        if (t <= 1) {
            run.observe(x, gradient);
        } else if (Run.isFinite(gradient)) {
            run.observeMix(y, gradient);
        } else {
            // The momentum has left the objective's domain.
            t = 0;
            return;
        }
        run.auditor()
                .checkGradient(y, gradient, metric::squaredNorm, exact -> gradientAccuracy * mappingNorm(y, exact));
        ProximalStep trial = metric.step(y, gradient.gradient(), stepSize);
        metric.learn(y, gradient, trial);
        if (t <= 1 && trial.isStuck(x, gradient.count() == run.rows())) {
            throw run.stalled();
        }
        double squaredLength = stepSize * stepSize * trial.squaredMapping();
        double valueAccuracy = settings.number(VALUE_ACCURACY, metric.choose(0.25, 0.25, 1) / longestStep);
        Estimate change = batches.changeFrom(
                gradient,
                y,
                trial,
                t == 0,
                new AdaptiveBatches.Test(
                        trial.threshold(decrease),
                        valueAccuracy * squaredLength,
                        Math.pow(expectedError(nextT, 1), 2)));
        run.describe(stepSize, gradient.count(), change.count());
        boolean isAccepted = trial.accepts(change.value(), decrease);
        if (isAccepted) {
            boolean restarts =
                    settings.isYes(Fista.RESTART) && metric.pointsUphill(y, gradient.gradient(), x, trial.to());
            previous = x;
            x = trial.to();
            // A metric that changes has no distance from the start, so the lengths of its steps are added.
            farthestSquared = metric.isUsed()
                    ? Math.pow(Math.sqrt(farthestSquared) + Math.sqrt(squaredLength), 2)
                    : Math.max(farthestSquared, Vectors.squaredDistance(x, start));
            t = restarts || squaredLength == 0 ? 0 : nextT;
            stepRatio = metric.isUsed() ? Math.max(shrink, stepSize / longestInAMetric()) : shrink;
            stepSize /= squaredLength == 0 ? 1 : stepRatio;
        } else {
            metric.failed(stepSize, gradient.count());
            stepSize *= shrink;
            stepRatio /= shrink;
            // With rounding errors for values no step from y may pass, and only a step from x can tell.
            t = Arrays.equals(trial.to(), y) ? 0 : t;
        }
        batches.endIteration(
                OptionalDouble.empty(), isAccepted ? StepControl.Outcome.ACCEPTED : StepControl.Outcome.REJECTED);
    }

    private void adaptTo(SearchMetric.Change change) {
        if (change == SearchMetric.Change.NONE) {
            return;
        }
        // Momentum belongs to the variables in which it was gathered.
        t = 0;
        stepSize = Math.min(longestInAMetric(), Math.sqrt(stepSize));
        if (change == SearchMetric.Change.REPLACED) {
            stepSize = Math.min(metric.isUsed() ? longestInAMetric() : Double.MAX_VALUE, firstStep());
            longestStep = 0;
            farthestSquared = 0;
            batches.startAfresh();
        }
    }

    private double longestInAMetric() {
        return settings.number(Units.STEP_SCALE) * LONGEST_IN_A_METRIC;
    }

    private double firstStep() {
        return settings.number(Units.STEP_SCALE) * settings.number(STEP, metric.choose(1, 1, 0.25));
    }

    /** Returns allowance / (α·t²·j^(power + β)), the form of both bounds on the expected errors. */
    private double expectedError(double nextT, int power) {
        double standard = farthestSquared > 0 ? ALLOWANCE_FACTOR * farthestSquared : Double.POSITIVE_INFINITY;
        return settings.number(ALLOWANCE, standard)
                / (stepSize * nextT * nextT * Math.pow((double) iterations, power + EXCESS_DECAY));
    }

    private double mappingNorm(double[] y, double[] gradient) {
        return metric.mappingNorm(y, gradient, stepSize);
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        previous = state.vector("previous", previous);
        stepSize = state.number("step", stepSize);
        longestStep = state.number("longest-step", longestStep);
        farthestSquared = state.number("farthest-squared", farthestSquared);
        t = state.number("t", t);
        stepRatio = state.number("step-ratio", stepRatio);
        iterations = state.count("iterations", iterations);
        metric.saveOrRestore(state.within("metric"));
        batches.saveOrRestore(state.within("batches"));
    }
}
