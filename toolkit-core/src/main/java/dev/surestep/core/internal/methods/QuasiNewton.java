package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Curvature;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The L-BFGS direction, whose initial matrix is the objective's own estimate of its inverse Hessian. */
final class QuasiNewton implements Direction {
    private static final int MEMORY = 15;
    /** Vectors of this length no longer stay in cache, and fewer pairs then save more time than they cost passes. */
    private static final int LONG_VECTOR = 500_000;

    /** A bent direction is taken only if it keeps this share of the straight one's slope. */
    private static final double LEAST_DESCENT = 0.01;

    /** A step s, the change y in gradient across it, and sᵀy. */
    private record Pair(double[] step, double[] change, double product) {
        Pair(double[] step, double[] change) {
            this(step, change, Vectors.dot(step, change));
        }
    }

    private final Run run;
    private final Curvature curvature;
    private final List<Pair> pairs = new ArrayList<>();
    private Curvature.@Nullable Preconditioner preconditioner;
    private long age;
    private long iterations;
    private double lastDecrease;
    /** While each iteration cuts the predicted decrease tenfold, the preconditioner is kept past its lifetime. */
    private boolean isFast;
    // A checkpoint holds where the preconditioner was made rather than the preconditioner, which is far larger.
    private double @Nullable [] anchor;
    private long anchorRows = 1;
    private long anchorIteration;
    private double anchorThoroughness = 1;

    QuasiNewton(Run run, Curvature curvature) {
        this.run = run;
        this.curvature = curvature;
    }

    @Override
    public double[] at(double[] x, Sample sample, Curvature.Expansion expansion, double thoroughness) {
        if (preconditioner == null
                || (thoroughness > anchorThoroughness && preconditioner.isSampled())
                || (age >= preconditioner.lifetime() && !isFast)) {
            anchorIteration = iterations;
            anchorThoroughness = thoroughness;
            preconditioner = expansion.preconditioner(anchorIteration, anchorThoroughness, seed(), run);
            anchor = x;
            anchorRows = sample.size();
            age = 0;
        }
        age++;
        iterations++;
        double[] direction = expansion.estimate().gradient().clone();
        double[] weights = new double[pairs.size()];
        for (int i = pairs.size() - 1; i >= 0; i--) {
            Pair pair = pairs.get(i);
            weights[i] = Vectors.dot(pair.step, direction) / pair.product;
            Vectors.add(direction, -weights[i], pair.change);
        }
        preconditioner.apply(direction);
        if (!preconditioner.isScaled()) {
            Vectors.scale(direction, scale(preconditioner, direction, expansion.estimate()));
        }
        for (int i = 0; i < pairs.size(); i++) {
            Pair pair = pairs.get(i);
            Vectors.add(direction, weights[i] - Vectors.dot(pair.change, direction) / pair.product, pair.step);
        }
        double decrease = Vectors.dot(direction, expansion.estimate().gradient());
        isFast = decrease < lastDecrease / 10;
        lastDecrease = decrease;
        Vectors.scale(direction, -1);
        double[] bent = preconditioner.bent(x, direction, run);
        boolean descends =
                bent != direction && Vectors.dot(bent, expansion.estimate().gradient()) < -LEAST_DESCENT * decrease;
        return descends ? bent : direction;
    }

    /**
     * Returns the factor that fits the newest pair. Before there is one, a loss gets Polyak's step, which aims at zero,
     * and any other objective a step of length 1 at most.
     */
    private double scale(Curvature.Preconditioner shape, double[] direction, Estimate here) {
        if (pairs.isEmpty()) {
            return run.structure().curvature() == null
                    ? Math.min(1, 1 / Vectors.norm(direction))
                    : here.value() / Vectors.dot(direction, here.gradient());
        }
        Pair newest = pairs.get(pairs.size() - 1);
        double[] shaped = newest.change.clone();
        shape.apply(shaped);
        return newest.product / Vectors.dot(newest.change, shaped);
    }

    private long seed() {
        return run.seed(-2 - anchorIteration);
    }

    @Override
    public double[] unexplained(double[] x, double[] gradient) {
        return gradient;
    }

    @Override
    public void learn(double[] from, double[] to, double[] gradientBefore, double[] gradientAfter, double stepSize) {
        Pair pair = new Pair(Vectors.minus(to, from), Vectors.minus(gradientAfter, gradientBefore));
        if (pair.product > 0) {
            pairs.add(pair);
            if (pairs.size() > (to.length < LONG_VECTOR ? MEMORY : MEMORY / 2)) {
                pairs.remove(0);
            }
        }
    }

    @Override
    public boolean forget() {
        boolean knewMore = !pairs.isEmpty() || age > 1;
        pairs.clear();
        preconditioner = null;
        anchor = null;
        return knewMore;
    }

    @Override
    public void exchange(State state) {
        int dimension = run.dimension();
        age = state.count("age", age);
        iterations = state.count("iterations", iterations);
        lastDecrease = state.number("last-decrease", lastDecrease);
        isFast = state.flag("fast", isFast);
        anchorIteration = state.count("anchor-iteration", anchorIteration);
        anchorThoroughness = state.number("anchor-thoroughness", anchorThoroughness);
        anchorRows = state.count("anchor-rows", anchorRows, 1, run.rows());
        anchor = state.optionalVector("anchor", anchor, dimension);
        long count = state.count("pairs", pairs.size(), 0, MEMORY);
        for (int i = 0; i < count; i++) {
            Pair pair = state.isRestoring() ? new Pair(new double[dimension], new double[dimension], 0) : pairs.get(i);
            double[] step = state.vector("step" + i, pair.step);
            double[] change = state.vector("change" + i, pair.change);
            if (state.isRestoring()) {
                pairs.add(new Pair(step, change));
            }
        }
        if (state.isRestoring() && anchor != null) {
            preconditioner = curvature
                    .expand(anchor, CurvatureSearch.prefix(run, anchorRows))
                    .preconditioner(anchorIteration, anchorThoroughness, seed(), rows -> {});
        }
    }
}
