package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.CurvatureProbe;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Secants;
import dev.surestep.core.internal.driver.State;
import org.jspecify.annotations.Nullable;

/** A metric for an objective that gives only gradients, from their differences on common rows. */
final class ProbedMetric {
    private static final int LEAST_ROWS = 32;

    /** More rows than this for each direction no longer improve a step. */
    private static final int MOST_ROWS_EACH = 200;

    private final int directions;
    private Secants secants;

    /** The curvature that is taken for the directions that were not measured. */
    private double elsewhere = 1;

    private final int dimension;

    ProbedMetric(int dimension) {
        this.dimension = dimension;
        directions = CurvatureProbe.directions(dimension);
        secants = new Secants(directions);
    }

    /** Returns the rows to probe on if about {@code work} rows may be spent. */
    long sampleFor(double work) {
        long least = Math.max(LEAST_ROWS, 2L * directions);
        return Math.max(least, Math.min((long) MOST_ROWS_EACH * directions, (long) (work / cost(1))));
    }

    /** Returns about how many rows are spent on a sample of this size. */
    double cost(long rows) {
        return 2.0 * (directions + 1) * rows;
    }

    /** Measures the curvature at x. A point where the objective is not finite leaves the metric as it was. */
    void measure(Run run, double[] x, long rows) {
        CurvatureProbe probe = probe(run, x, rows);
        if (probe == null) {
            return;
        }
        for (int i = 0; i < directions && probe.extend(j -> true); i++) {
            run.describe(0, rows, 0);
        }
        // Few rows are flat along directions that all rows are not, so other rows measure each direction again.
        CurvatureProbe second = rows < run.rows() ? probe(run, x, rows) : null;
        secants = new Secants(directions);
        for (Secants.Pair pair : probe.secants().pairs()) {
            double again = second == null ? 0 : Vectors.dot(pair.step(), second.change(pair.step()));
            double[] change = pair.change().clone();
            Vectors.scale(change, Math.max(1, again / pair.product()));
            secants.add(new Secants.Pair(pair.step(), change));
            elsewhere = Math.max(pair.product(), again);
        }
    }

    private static @Nullable CurvatureProbe probe(Run run, double[] x, long rows) {
        Sample sample = new Sample(run.nextSeed(), 0, rows);
        Estimate at = run.trial(x, sample);
        return Run.isFinite(at)
                ? new CurvatureProbe(near -> run.trial(near, sample).gradient(), x, at.value(), at.gradient(), true)
                : null;
    }

    /** Returns whether every direction was measured. */
    boolean isComplete() {
        return secants.pairs().size() == dimension;
    }

    /** Returns M⁻¹·vector. */
    double[] solve(double[] vector) {
        return secants.solve(vector, rest -> {
            Vectors.scale(rest, isComplete() ? 0 : 1 / elsewhere);
            return rest;
        });
    }

    void exchange(State state) {
        secants.exchange(state, dimension);
        elsewhere = state.number("elsewhere", elsewhere);
    }
}
