package dev.surestep.core.internal.rowwise;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * SAGA's estimate on any finite sum. The rows are split once into blocks, and a table holds the last gradient of each
 * block, weighted by its size.
 */
final class TableEstimator implements Estimator {
    /** The default batch keeps the table to 128 MB. */
    private static final double STANDARD_CELLS = 1 << 24;

    private static final double MAX_CELLS = 1 << 27;

    private final Run run;
    private final long batch;
    private final int blocks;
    private final double[] mean;
    private double @Nullable [] table;
    private double[] x = {};
    private double stepSize;

    TableEstimator(Run run, long batch) {
        this.run = run;
        this.batch = batch;
        double cells = Math.ceil((double) run.rows() / batch) * run.dimension();
        if (cells > MAX_CELLS) {
            throw new BadInputException("saga's table would take " + Text.bytes(Double.BYTES * cells)
                    + "; raise its batch, or use svrg, which needs no table");
        }
        blocks = (int) ((run.rows() - 1) / batch + 1);
        mean = new double[run.dimension()];
    }

    static long standardBatch(Run run) {
        return (long) Math.ceil((double) run.rows() * run.dimension() / STANDARD_CELLS);
    }

    @Override
    public void begin(double[] start, double[] gradient, Pace pace) {
        x = start;
        stepSize = pace.stepSize();
        if (table == null) {
            double[] filled = new double[blocks * x.length];
            for (int block = 0; block < blocks; block++) {
                System.arraycopy(weighted(block, evaluate(block)), 0, filled, block * x.length, x.length);
            }
            System.arraycopy(gradient, 0, mean, 0, x.length);
            table = filled;
        }
    }

    @Override
    public boolean move(long seed) {
        double[] last = Objects.requireNonNull(table);
        int block = (int) Long.remainderUnsigned(seed, blocks);
        Estimate estimate = evaluate(block);
        if (!Run.isFinite(estimate)) {
            // The gradient on all rows that this brings about finds the fault.
            forget();
            return false;
        }
        double[] gradient = weighted(block, estimate);
        for (int j = 0; j < x.length; j++) {
            double change = gradient[j] - last[block * x.length + j];
            last[block * x.length + j] = gradient[j];
            x[j] -= stepSize * (change + mean[j]);
            mean[j] += change / blocks;
        }
        run.proximal().apply(x, stepSize);
        return true;
    }

    private Estimate evaluate(int block) {
        return run.trial(x, sample(block));
    }

    private Sample sample(int block) {
        return new Sample(run.seed(-1), block * batch, Math.min(run.rows(), (block + 1) * batch));
    }

    private double[] weighted(int block, Estimate estimate) {
        double[] gradient = estimate.gradient().clone();
        Vectors.scale(gradient, (double) sample(block).size() * blocks / run.rows());
        return gradient;
    }

    @Override
    public double[] end() {
        return x;
    }

    @Override
    public boolean needsGradient() {
        return table == null;
    }

    @Override
    public void forget() {
        table = null;
    }

    @Override
    public void saveOrRestore(State state) {
        table = state.optionalVector("table", table, blocks * mean.length);
        System.arraycopy(state.vector("mean", mean), 0, mean, 0, mean.length);
    }
}
