package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.CurvatureProbe;
import dev.surestep.core.internal.driver.Noise;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Secants;
import dev.surestep.core.internal.driver.State;
import org.jspecify.annotations.Nullable;

/** A metric for an objective that gives only gradients, from their differences on common rows. */
final class ProbedMetric implements MetricSource {
    private static final int LEAST_ROWS = 32;
    /** More rows than this for each direction no longer improve a step. */
    private static final int MOST_ROWS_EACH = 200;
    /** Noise below this share of the largest gradient is the rounding that every probe allows for. */
    private static final double ROUNDING = 1e-9;

    private final Run run;
    private final Renewals renewals;
    private final int directions;
    private Secants secants;
    /** The curvature that is taken for the directions that were not measured. */
    private double elsewhere = 1;

    private double largestGradient;
    /** The rows of the last probe, if noise swamped it. */
    private long swampedRows;

    ProbedMetric(Run run) {
        this.run = run;
        renewals = new Renewals(run);
        directions = CurvatureProbe.directions(run.dimension());
        secants = new Secants(directions);
    }

    @Override
    public Kind kind() {
        return Kind.HESSIAN;
    }

    @Override
    public boolean renew(double[] x, long batch) {
        double work = run.rows() == Objective.ENDLESS ? 0 : Renewals.LASTING_SHARE * run.passes() * run.rows();
        double rowCost = 2.0 * (directions + 1);
        long affordable =
                Math.min((long) MOST_ROWS_EACH * directions, (long) (Math.max(work, (double) batch) / rowCost));
        if (swampedRows > 0) {
            // Noise averages out over more rows, on which half as much may be spent as on the run so far.
            affordable = (long) (run.passes() * run.rowsInPass() / (2 * rowCost));
            if (affordable < 4 * swampedRows) {
                return false;
            }
        }
        long rows = Math.min(run.rows(), Math.max(Math.max(LEAST_ROWS, 2L * directions), affordable));
        if (!renewals.isDue(x, rows) || rowCost * rows > run.passesLeft() * run.rowsInPass()) {
            return false;
        }
        Secants before = secants;
        renewals.perform(x, rows, () -> measure(x, rows));
        return !secants.equals(before);
    }

    @Override
    public boolean isReady() {
        return !secants.pairs().isEmpty();
    }

    /** Where the objective is not finite, or noise swamps its curvature, the metric stays as it was. */
    private void measure(double[] x, long rows) {
        CurvatureProbe probe = probe(x, rows);
        if (probe == null) {
            return;
        }
        for (int i = 0; i < directions && probe.extend(j -> true); i++) {
            run.describe(0, rows, 0);
        }
        swampedRows = probe.isSwamped() ? rows : 0;
        if (probe.isSwamped()) {
            if (!isReady()) {
                run.note("it ran without a preconditioner while noise swamped the curvature");
            }
            return;
        }
        // Few rows are flat along directions that all rows are not, so other rows measure each direction again.
        CurvatureProbe second = rows < run.rows() ? probe(x, rows) : null;
        secants = new Secants(directions);
        for (Secants.Pair pair : probe.secants().pairs()) {
            double again = second == null ? 0 : Vectors.dot(pair.step(), second.change(pair.step()));
            double[] change = pair.change().clone();
            Vectors.scale(change, Math.max(1, again / pair.product()));
            secants.add(new Secants.Pair(pair.step(), change));
            elsewhere = Math.max(pair.product(), again);
        }
    }

    private @Nullable CurvatureProbe probe(double[] x, long rows) {
        Sample sample = new Sample(run.nextSeed(), 0, rows);
        Estimate at = run.trial(x, sample);
        if (!Run.isFinite(at)) {
            return null;
        }
        largestGradient = Math.max(largestGradient, Vectors.norm(at.gradient()));
        double noise = Noise.ofGradient(run, x, sample, at) * Math.sqrt(2.0 / rows);
        return new CurvatureProbe(near -> run.trial(near, sample).gradient(), x, at.value(), at.gradient(), true)
                .withNoise(noise > ROUNDING * largestGradient ? noise : 0);
    }

    @Override
    public boolean isComplete() {
        return secants.pairs().size() == run.dimension();
    }

    @Override
    public double[] solve(double[] vector) {
        return secants.solve(vector, rest -> {
            Vectors.scale(rest, isComplete() ? 0 : 1 / elsewhere);
            return rest;
        });
    }

    @Override
    public void saveOrRestore(State state) {
        renewals.saveOrRestore(state);
        secants.saveOrRestore(state, run.dimension());
        elsewhere = state.number("elsewhere", elsewhere);
        largestGradient = state.size("largest-gradient", largestGradient);
        swampedRows = state.count("swamped-rows", swampedRows);
    }
}
