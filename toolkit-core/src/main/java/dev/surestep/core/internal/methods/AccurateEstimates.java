package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.Settings;

/** The batches and the metric of the two searches, for an update rule of the user's. */
public final class AccurateEstimates {
    /** The key of a rule that uses the metric. */
    public static final Setting METRIC = SearchMetric.METRIC;

    private final Run run;
    private final SearchMetric metric;
    private final AdaptiveBatches batches;

    public AccurateEstimates(Run run, boolean usesMetric) {
        this.run = run;
        metric = usesMetric ? new SearchMetric(run) : SearchMetric.none(run);
        batches = new AdaptiveBatches(
                run, Settings.NONE, metric, AdaptiveBatches.PROBABILITY, AdaptiveBatches.PROBABILITY);
    }

    /** Fixes the metric for an iteration from x. */
    public void begin(double[] x) {
        batches.checkCap();
        metric.renew(x, batches.gradientSize());
        metric.refine();
    }

    public Estimate gradient(double[] x, double relativeError, double probability) {
        Estimate estimate = batches.gradient(
                x, g -> relativeError * Math.sqrt(metric.squaredNorm(g)), Double.POSITIVE_INFINITY, probability);
        run.observe(x, estimate);
        metric.learn(x, estimate, metric.step(x, estimate.gradient(), 1));
        return estimate;
    }

    public Estimate change(double[] from, double[] to, double error, double probability) {
        return batches.change(from, to, new AdaptiveBatches.Test(0, error, Double.POSITIVE_INFINITY), 0, probability);
    }

    public double[] solve(double[] vector) {
        return metric.solve(vector).clone();
    }
}
