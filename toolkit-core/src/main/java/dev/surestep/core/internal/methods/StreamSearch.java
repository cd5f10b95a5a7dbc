package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.GroupedGradient;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Noise;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Trait;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Stochastic Newton steps on a stream, with averaging (Polyak and Ruppert). Every draw is used once and counts towards
 * the answer, which is a step from the average point along the average gradient. While that gradient stands out from
 * its noise the average forgets; after that the batches grow with it.
 */
final class StreamSearch implements Iteration {
    static final Method METHOD = new Method(
            "auto", "Smooth streams.", List.of(), Set.of(Trait.PROXIMAL, Trait.STREAM), 100, StreamSearch::new);

    private static final int LEAST_BATCH = 64;

    /** A batch is the averaged draws over this. Few large steps have the least bias, but a partial metric needs many. */
    private static final int FEW_STEPS = 16;

    private static final int MANY_STEPS = 64;

    /** The step size is checked on this part of a batch. */
    private static final int CHECKED_PART = 16;

    /** The curvature along a step may exceed the metric's by this factor; from 2 on, steps would grow. */
    private static final double MOST_EXCESS = 1.5;

    private static final int MAX_TRIALS = 60;

    /** The average still drifts if its squared gradient is this many times what noise explains. */
    private static final double DRIFT = 10;

    /** Later draws weigh a little more, since they are taken nearer the optimum. */
    private static final double RECENCY = 1.5;

    private static final int FORGETTING = 4;

    private final Run run;
    private final SearchMetric metric;
    private double[] x;
    private double[] average;
    private double[] answer;

    /** The mean of the estimates along the way, which stands for one at the average point. */
    private @Nullable Estimate pooled;

    private long batch = LEAST_BATCH;
    private double stepSize = 1;

    /** The variance of one draw's gradient in the metric, smoothed over a few batches. */
    private double variance;

    /** The metric is kept until the average holds this many draws, or drifts. */
    private long keptUntil;
    /** As measured at the last step that seemed too long. */
    private Noise noise = Noise.NONE;

    private StreamSearch(Run run, double[] start) {
        this.run = run;
        metric = new SearchMetric(run);
        x = start;
        average = start.clone();
        answer = start;
    }

    @Override
    public void step() {
        long averaged = pooled == null ? 0 : pooled.count();
        SearchMetric.Change change =
                averaged >= keptUntil ? metric.renew(x, averaged / FORGETTING) : SearchMetric.Change.NONE;
        if (change != SearchMetric.Change.NONE) {
            keptUntil = FORGETTING * Math.max(batch, averaged);
            stepSize = change == SearchMetric.Change.REPLACED ? 1 : Math.min(1, 4 * stepSize);
        }
        batch = Math.max(batch, averaged / (metric.isComplete() ? FEW_STEPS : MANY_STEPS));
        // The last batch is what the budget has left, less its check.
        long size = Math.max(LEAST_BATCH, Math.min(batch, (long) (0.9 * run.passesLeft() * run.rowsInPass())));
        GroupedGradient draws = metric.batchAt(x);
        Estimate checked = draws.growTo(Math.max(LEAST_BATCH / 2, size / CHECKED_PART));
        Estimate estimate = draws.growTo(size);
        run.requireFinite(x, estimate);
        variance += (pooled == null ? 1 : 0.25) * (draws.variance() - variance);
        double[] to = search(estimate.gradient(), checked, draws.first(checked.count()));
        run.describe(stepSize, size, checked.count());
        Estimate all = pool(estimate);
        x = to;
        ProximalStep last = metric.step(average, all.gradient(), stepSize);
        boolean drifts = last.squaredMapping() > DRIFT * variance / all.count();
        answer = drifts ? x : last.to();
        keptUntil = drifts ? 0 : keptUntil;
        pooled = drifts ? counted(all, 1 + all.count() / FORGETTING) : all;
        run.observe(answer, all);
    }

    /** Shortens the step until the curvature along it, on the same draws at both ends, is what the metric allows. */
    private double[] search(double[] gradient, Estimate checked, Sample sample) {
        for (int trials = 0; trials < MAX_TRIALS; trials++) {
            ProximalStep trial = metric.step(x, gradient, stepSize);
            double[] step = Vectors.minus(trial.to(), x);
            double rise =
                    run.value(trial.to(), sample).value() - checked.value() - Vectors.dot(checked.gradient(), step);
            double allowed = stepSize * trial.squaredMapping() / 2 + Run.ROUNDING * Math.abs(checked.value());
            if (trials == 0 && rise > MOST_EXCESS * allowed + doubt(step, sample)) {
                noise = Noise.measure(run, x, sample, checked);
            }
            double doubt = doubt(step, sample);
            if (rise <= MOST_EXCESS * allowed + doubt) {
                // Where noise hides the curvature, the step size stays as it is.
                double most = rise + doubt;
                double factor = trial.squaredMapping() == 0 || (doubt > allowed / 4 && most > allowed)
                        ? 1
                        : most > allowed / 4 ? Math.sqrt(allowed / most) : 2;
                stepSize = Math.min(metric.isUsed() ? 1 : Double.MAX_VALUE, factor * stepSize);
                return trial.to();
            }
            metric.failed(stepSize, 0);
            stepSize /= rise < 10 * allowed ? rise / allowed : 10;
        }
        throw run.stalled();
    }

    /** Returns three standard errors of the rise along a step. */
    private double doubt(double[] step, Sample sample) {
        double slopeNoise = noise.gradient() * Vectors.norm(step) / Math.sqrt(x.length);
        return 3 * Math.sqrt((2 * noise.value() * noise.value() + slopeNoise * slopeNoise) / sample.size());
    }

    private Estimate pool(Estimate fresh) {
        Estimate earlier = pooled == null ? counted(fresh, 0) : pooled;
        double share = RECENCY * fresh.count() / (earlier.count() + RECENCY * fresh.count());
        Vectors.moveTowards(average, share, x);
        return new Estimate(
                earlier.count() + fresh.count(),
                earlier.value() + share * (fresh.value() - earlier.value()),
                earlier.valueVariance() + share * (fresh.valueVariance() - earlier.valueVariance()),
                Vectors.plus(earlier.gradient(), share, Vectors.minus(fresh.gradient(), earlier.gradient())),
                earlier.gradientVariance() + share * (fresh.gradientVariance() - earlier.gradientVariance()));
    }

    private static Estimate counted(Estimate estimate, long count) {
        return new Estimate(
                count, estimate.value(), estimate.valueVariance(), estimate.gradient(), estimate.gradientVariance());
    }

    @Override
    public double[] point() {
        return answer;
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);

        average = state.vector("average", state.isRestoring() ? x.clone() : average);
        answer = state.vector("answer", state.isRestoring() ? x : answer);
        pooled = state.estimate("pooled", pooled, x.length);
        batch = state.count("batch", batch, LEAST_BATCH, 1L << 53);
        stepSize = state.size("step", stepSize);
        variance = state.number("variance", variance);
        keptUntil = state.count("kept-until", keptUntil);
        double[] levels = state.vector("noise", new double[] {noise.value(), noise.gradient()});
        noise = new Noise(levels[0], levels[1]);
        metric.saveOrRestore(state.within("metric"));
    }
}
