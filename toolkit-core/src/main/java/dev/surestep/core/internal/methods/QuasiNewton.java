package dev.surestep.core.internal.methods;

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
    // A checkpoint holds where the preconditioner was made rather than the preconditioner, which is far larger.
    private double @Nullable [] anchor;
    private long anchorRows = 1;
    private long renewals;

    QuasiNewton(Run run, Curvature curvature) {
        this.run = run;
        this.curvature = curvature;
    }

    @Override
    public double[] at(double[] x, Sample sample, Curvature.Expansion expansion) {
        if (preconditioner == null || age >= preconditioner.lifetime()) {
            renewals++;
            preconditioner = expansion.preconditioner(seed(), run);
            anchor = x;
            anchorRows = sample.size();
            age = 0;
        }
        age++;
        double[] direction = expansion.estimate().gradient().clone();
        double[] weights = new double[pairs.size()];
        for (int i = pairs.size() - 1; i >= 0; i--) {
            Pair pair = pairs.get(i);
            weights[i] = Vectors.dot(pair.step, direction) / pair.product;
            Vectors.add(direction, -weights[i], pair.change);
        }
        preconditioner.apply(direction);
        if (!preconditioner.isScaled()) {
            Vectors.scale(direction, scale(preconditioner, direction));
        }
        for (int i = 0; i < pairs.size(); i++) {
            Pair pair = pairs.get(i);
            Vectors.add(direction, weights[i] - Vectors.dot(pair.change, direction) / pair.product, pair.step);
        }
        Vectors.scale(direction, -1);
        return direction;
    }

    /** Returns the factor that fits the newest pair; with none, the factor that makes a step of length 1 at most. */
    private double scale(Curvature.Preconditioner shape, double[] direction) {
        if (pairs.isEmpty()) {
            return Math.min(1, 1 / Vectors.norm(direction));
        }
        Pair newest = pairs.get(pairs.size() - 1);
        double[] shaped = newest.change.clone();
        shape.apply(shaped);
        return newest.product / Vectors.dot(newest.change, shaped);
    }

    private long seed() {
        return run.seed(-1 - renewals);
    }

    @Override
    public double[] unexplained(double[] x, double[] gradient) {
        return gradient;
    }

    @Override
    public void learn(double[] step, double[] gradientChange) {
        Pair pair = new Pair(step, gradientChange);
        if (pair.product > 0) {
            pairs.add(pair);
            if (pairs.size() > MEMORY) {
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
        renewals = state.count("renewals", renewals);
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
                    .preconditioner(seed(), rows -> {});
        }
    }
}
