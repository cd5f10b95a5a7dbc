package dev.surestep.core.internal.methods;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.L1Penalty;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Curvature;
import java.util.BitSet;
import java.util.Comparator;
import java.util.PriorityQueue;

/**
 * The direction for an L1 penalty: the minimiser of the quadratic model plus the penalty, over a working set made of
 * the non-zero coordinates and the zero ones that most want to move.
 */
final class SparseNewton implements Direction {
    private static final int LEAST_NEWCOMERS = 40;

    private static final double MOST_CAUTION = 1e6;

    private final Run run;
    private final L1Penalty l1;
    /** The size of the first unexplained gradient, against which the model's accuracy is tightened. */
    private double firstViolation = Double.NaN;

    /**
     * Where the loss is flat, or a sample missed a rare feature, the model would take a huge step. Adding caution·gⱼ²/f
     * to its diagonal lets one coordinate promise no more than f / caution, whatever its scale.
     */
    private double caution = 0.1;

    SparseNewton(Run run, L1Penalty l1) {
        this.run = run;
        this.l1 = l1;
    }

    @Override
    public double[] at(double[] x, Sample sample, Curvature.Expansion expansion, double thoroughness) {
        double[] gradient = expansion.estimate().gradient();
        double[] violations = unexplained(x, gradient);
        double violation = Vectors.norm(violations);
        if (Double.isNaN(firstViolation)) {
            // A warm start is already as close as a cold one gets late, and deserves as exact a model.
            firstViolation = Vectors.squaredNorm(x) > 0 ? 1e6 * violation : violation;
        }
        int[] working = workingSet(x, violations, expansion.maxCoordinates());
        double[] direction = new double[x.length];
        if (working.length == 0) {
            return direction;
        }
        double[] point = new double[working.length];
        double[] slopes = new double[working.length];
        double[] damping = new double[working.length];
        double[] strengths = new double[working.length];
        for (int i = 0; i < working.length; i++) {
            point[i] = x[working[i]];
            slopes[i] = gradient[working[i]];
            strengths[i] = l1.strengthAt(working[i], x.length);
            damping[i] = caution
                    * Math.pow(Math.max(Math.abs(slopes[i]), strengths[i]), 2)
                    / Math.max(Double.MIN_NORMAL, expansion.estimate().value());
        }
        double accuracy = Math.max(1e-3, Math.min(0.3, Math.sqrt(violation / firstViolation)));
        Curvature.QuadraticModel model =
                expansion.hessian(working, thoroughness * 0.15 / accuracy, run.nextSeed(), run);
        // The certificate is only as good as the violation, so the last models are solved well beyond their accuracy.
        double[] step = new LassoModel(model, point, slopes, strengths, damping).solve(2 * Math.pow(accuracy, 1.5));
        for (int i = 0; i < working.length; i++) {
            direction[working[i]] = step[i];
        }
        return direction;
    }

    private int[] workingSet(double[] x, double[] violations, int most) {
        int kept = 0;
        for (int j = 0; j < x.length; j++) {
            kept += isKept(x, j) ? 1 : 0;
        }
        // With more non-zeros than a model can hold, all coordinates compete for its places.
        boolean compete = kept >= most;
        int places = compete ? most : Math.min(most - kept, Math.max(LEAST_NEWCOMERS, kept));
        PriorityQueue<Integer> best = new PriorityQueue<>(Comparator.comparingDouble(j -> Math.abs(violations[j])));
        double bar = 0;
        for (int j = 0; j < x.length; j++) {
            if (Math.abs(violations[j]) > bar && (compete || !isKept(x, j))) {
                bar = admit(best, j, places, violations);
            }
        }
        BitSet working = new BitSet(x.length);
        best.forEach(working::set);
        for (int j = 0; j < x.length && !compete; j++) {
            if (isKept(x, j)) {
                working.set(j);
            }
        }
        return working.stream().toArray();
    }

    /** Adds a coordinate to the best ones so far, and returns the violation that the next must exceed. */
    private static double admit(PriorityQueue<Integer> best, int coordinate, int places, double[] violations) {
        best.add(coordinate);
        if (best.size() > places) {
            best.remove();
        }
        return best.size() < places ? 0 : Math.abs(violations[best.element()]);
    }

    private boolean isKept(double[] x, int j) {
        return x[j] != 0 || j >= x.length - l1.exempt();
    }

    /** Returns the subgradient of least norm. */
    @Override
    public double[] unexplained(double[] x, double[] gradient) {
        double[] least = new double[x.length];
        for (int j = 0; j < x.length; j++) {
            least[j] = leastSubgradient(x[j], gradient[j], l1.strengthAt(j, x.length));
        }
        return least;
    }

    private static double leastSubgradient(double x, double slope, double strength) {
        return x == 0 ? L1Penalty.shrink(slope, strength) : slope + Math.copySign(strength, x);
    }

    @Override
    public void learn(double[] from, double[] to, double[] gradientBefore, double[] gradientAfter, double stepSize) {
        // A tiny step blames one coordinate without curvature, which a caution near 1 already holds back.
        double raised = 2 * Math.max(1, caution) / Math.max(0.25, stepSize);
        caution = stepSize < 1 ? Math.min(MOST_CAUTION, raised) : caution / 4;
    }

    @Override
    public boolean forget() {
        return false;
    }

    @Override
    public void exchange(State state) {
        caution = state.number("caution", caution);
        firstViolation = state.number("first-violation", firstViolation);
    }
}
