package dev.surestep.core.internal.rowwise;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Trait;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Works out the constants that step sizes come from, at the run's expense. A linear objective has global bounds. Any
 * other is probed near one point, so a solver must guard the step that it gets from that.
 */
public final class Smoothness {
    public static final Setting SMOOTHNESS = Setting.quantity(
            "smoothness", "a bound on the curvature of the rows in one step (L)", "worked out", "(0, inf)");
    public static final Setting STRONG_CONVEXITY =
            Setting.quantity("strong-convexity", "a lower bound on the curvature (mu)", "the L2 penalty", "[0, inf)");

    private static final int SAMPLE_ROWS = 1000;
    private static final int MAX_PROBED_BATCHES = 32;
    private static final int MAX_POWER_STEPS = 20;
    /** The power method rises to the eigenvalue from below, and is stopped when it gains less than this share. */
    private static final double SETTLED = 0.02;

    private static final double MARGIN = 1.1;
    /** Long enough to survive single precision, short enough to stay local. */
    private static final double PROBE_LENGTH = 1e-3;

    private Smoothness() {}

    /** Returns whether {@link #of} gives a bound that holds everywhere. */
    public static boolean isKnown(Run run) {
        return run.settings().has(SMOOTHNESS) || boundedRows(run) != null;
    }

    /** Returns the rows of a linear objective, unless the curvature of its loss has no bound, as Poisson's has not. */
    private static @Nullable LinearRows boundedRows(Run run) {
        LinearRows rows = run.structure().linear().rows();
        return rows != null && Double.isFinite(rows.curvature(0)) ? rows : null;
    }

    public static double strongConvexity(Run run) {
        return run.settings()
                .number(STRONG_CONVEXITY, run.structure().linear().ridge().leastStrength());
    }

    /** Returns L(b), the smoothness of a batch of b rows. */
    public static double of(Run run, double[] x, long batch) {
        if (run.settings().has(SMOOTHNESS)) {
            return run.settings().number(SMOOTHNESS);
        }
        String kinks = run.structure().traits().get(Trait.NONSMOOTH);
        if (kinks != null) {
            throw new BadInputException("this schedule needs a smoothness constant, and cannot take " + kinks);
        }
        LinearRows rows = boundedRows(run);
        double found = rows == null ? probed(run, x, batch) : bound(run, rows, batch);
        return found > 0 ? found : 1;
    }

    /** L(b) = ((n − b)·Lmax + n·(b − 1)·L) / (b·(n − 1)). */
    private static double bound(Run run, LinearRows rows, long batch) {
        double n = (double) rows.terms(run.rows());
        double rowShare = batch == 1 ? 1 : batch == run.rows() ? 0 : (n - batch) / (batch * (n - 1));
        Row row = new Row(rows, run.dimension());
        double loss = (rowShare > 0 ? rowShare * ofWorstRow(run, rows, row) : 0)
                + (rowShare < 1 ? (1 - rowShare) * ofMean(run, rows, row, batch) : 0);
        return loss + run.structure().linear().ridge().strength();
    }

    private static double ofWorstRow(Run run, LinearRows rows, Row row) {
        run.charge(run.rows() / 2.0);
        double worst = 0;
        for (int index = 0; index < rows.terms(run.rows()); index++) {
            row.load(index);
            worst = Math.max(worst, row.smoothness());
        }
        return worst;
    }

    /** The largest eigenvalue of mean curvatureᵢ·xᵢ·xᵢᵀ, on a sample at least as large as the batch. */
    private static double ofMean(Run run, LinearRows rows, Row row, long batch) {
        long terms = rows.terms(run.rows());
        int[] sample = new int[(int) (batch == run.rows() ? terms : Math.min(terms, Math.max(SAMPLE_ROWS, batch)))];
        Row.draw(run.nextSeed(), terms, sample);
        return largestEigenvalue(run, direction -> {
            run.charge(sample.length);
            double[] product = new double[direction.length];
            for (int index : sample) {
                row.load(index);
                row.addTo(product, rows.curvature(index) / sample.length, row.scores(direction), 0);
            }
            return product;
        });
    }

    /** The largest curvature at x among some batches, from differences of gradients. */
    private static double probed(Run run, double[] x, long batch) {
        double scale = 1 + Vectors.norm(x);
        double length = PROBE_LENGTH * scale;
        double worst = 0;
        // Large batches differ little from each other, and few rows cannot pay for many probes.
        long batches = Math.min(Math.max(4, MAX_PROBED_BATCHES / batch), run.rows() / batch / 8);
        for (long i = 0; i < Math.max(1, batches); i++) {
            Sample sample = new Sample(run.nextSeed(), 0, batch);
            double[] gradient = run.trial(x, sample).gradient();
            double curvature = largestEigenvalue(run, direction -> {
                double[] product = Vectors.minus(
                        run.trial(Vectors.plus(x, length, direction), sample).gradient(), gradient);
                Vectors.scale(product, 1 / length);
                return product;
            });
            // Where the objective is straight, a step must still stay within reach of the point.
            curvature = Math.max(curvature, Vectors.norm(gradient) / (100 * scale));
            worst = Double.isFinite(curvature) ? Math.max(worst, curvature) : worst;
        }
        return worst;
    }

    private static double largestEigenvalue(Run run, UnaryOperator<double[]> matrix) {
        long seed = run.nextSeed();
        double[] direction = new double[run.dimension()];
        Arrays.setAll(direction, j -> Seeds.uniform(seed, j) - 0.5);
        Vectors.scale(direction, 1 / Vectors.norm(direction));
        double largest = 0;
        for (int step = 0; step < MAX_POWER_STEPS; step++) {
            direction = matrix.apply(direction);
            double norm = Vectors.norm(direction);
            if (!(norm > (1 + SETTLED) * largest && Double.isFinite(norm))) {
                break;
            }
            largest = norm;
            Vectors.scale(direction, 1 / norm);
        }
        return MARGIN * largest;
    }
}
