package dev.surestep.core.internal.methods;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.RunningMetric;

/** The running metric that a network supplies. It changes little at a time, so momentum outlives its updates. */
final class NetworkMetric implements MetricSource {
    private static final int ITERATIONS_BETWEEN_UPDATES = 3;
    private static final int LEAST_ROWS = 32;
    /** An update reads one row for this many of a gradient. */
    private static final int BATCH_PART = 4;

    private final Run run;
    private final RunningMetric metric;
    private long iterations;

    NetworkMetric(Run run, RunningMetric metric) {
        this.run = run;
        this.metric = metric;
    }

    @Override
    public Kind kind() {
        return Kind.KRONECKER;
    }

    @Override
    public boolean renew(double[] x, long batch) {
        if (iterations++ % ITERATIONS_BETWEEN_UPDATES == 0) {
            long rows = Math.min(run.rows(), Math.max(LEAST_ROWS, batch / BATCH_PART));
            metric.update(x, new Sample(run.nextSeed(), 0, rows), run);
        }
        return false;
    }

    @Override
    public double[] solve(double[] vector) {
        return metric.solve(vector);
    }

    @Override
    public void saveOrRestore(State state) {
        iterations = state.count("iterations", iterations);
        double[] means = state.vector("means", metric.save());
        if (state.isRestoring()) {
            metric.restore(means);
        }
    }
}
