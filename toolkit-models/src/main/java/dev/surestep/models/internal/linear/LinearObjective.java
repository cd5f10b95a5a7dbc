package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Proximal;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Certifier;
import dev.surestep.core.internal.structure.Curvature;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Ridge;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.core.internal.structure.Trait;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The training objective of a linear model: the mean loss of some {@link Rows} plus a {@link Penalty}. */
public final class LinearObjective implements Objective, Structured, Curvature {
    private static final int LEAST_SAMPLE = 512;

    private final Rows rows;
    private final Shape shape;
    private final Penalty penalty;
    private final Proximal proximal;
    private final double leastWeight;
    private final Map<String, String> identity;

    /**
     * Creates the objective.
     *
     * @param leastWeight the least row weight above zero, over the mean weight
     * @param identity what tells this problem from others
     */
    public LinearObjective(Rows rows, Penalty penalty, double leastWeight, Map<String, String> identity) {
        this.rows = rows;
        this.shape = rows.shape();
        this.penalty = penalty;
        this.proximal = penalty.proximal(shape);
        this.leastWeight = leastWeight;
        this.identity = identity;
    }

    @Override
    public int dimension() {
        return shape.dimension();
    }

    @Override
    public long rows() {
        return shape.rows();
    }

    @Override
    public Proximal proximal() {
        return proximal;
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return withRidge(rows.value(x, sample), x, penalty.l2());
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        return withRidge(rows.gradient(x, sample), x, penalty.l2());
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        Estimate change = rows.change(from, to, sample);
        double growth = 0;
        for (int j = 0; j < shape.weights(); j++) {
            growth += (to[j] - from[j]) * (to[j] + from[j]);
        }
        return Estimate.ofValue(change.count(), change.value() + penalty.l2() / 2 * growth, change.valueVariance());
    }

    /** Adds the L2 term, changing the estimate's gradient in place. */
    private Estimate withRidge(Estimate loss, double[] x, double ridge) {
        double[] gradient = loss.gradient();
        for (int j = 0, end = Math.min(gradient.length, shape.weights()); j < end; j++) {
            gradient[j] += ridge * x[j];
        }
        double value = loss.value() + (ridge == 0 ? 0 : ridge / 2 * Vectors.dot(x, x, shape.weights()));
        return new Estimate(loss.count(), value, loss.valueVariance(), gradient, loss.gradientVariance());
    }

    @Override
    public long firstSampleSize() {
        // An iteration also costs work on whole vectors, which a smaller sample would not save.
        return (long) Math.max(
                Math.max(LEAST_SAMPLE, 4 * Math.min(shape.columns(), LinearExpansion.SAFE_BLOCK_WIDTH)),
                Math.max((double) rows.leastSample(), 30.0 * dimension() / shape.rowCost()));
    }

    /** A part of the rows gets a ridge of at least 1 over its size, so that the solver cannot overfit it. */
    @Override
    public Expansion expand(double[] x, Sample sample) {
        double ridge = sample.size() < rows() ? Math.max(penalty.l2(), 1.0 / sample.size()) : penalty.l2();
        Rows.Slopes slopes = rows.slopes(x, sample);
        return new LinearExpansion(shape, slopes, ridge, withRidge(slopes.estimate(), x, ridge));
    }

    @Override
    public @Nullable Curvature curvature() {
        return shape.loss().isSmooth() ? this : null;
    }

    @Override
    public @Nullable Certifier certifier() {
        boolean penalised = penalty.l2() > 0 || penalty.l1() > 0;
        return penalised && shape.loss().isSmooth() ? new DualityGap(rows, penalty, proximal) : null;
    }

    @Override
    public @Nullable LinearRows linearRows() {
        return rows instanceof MemoryRows memory ? new SingleRows(memory.examples(), shape.loss()) : null;
    }

    @Override
    public Ridge ridge() {
        return Ridge.of(penalty.l2(), shape.intercepts());
    }

    @Override
    public Map<Trait, String> traits() {
        Map<Trait, String> traits = new HashMap<>(rows.traits());
        if (!shape.loss().isSmooth()) {
            traits.put(Trait.NONSMOOTH, "the " + shape.loss().name() + " loss, which is not smooth");
        }
        return traits;
    }

    /** One misclassified row costs at least log 2, so a mean below that row's share proves the classes separable. */
    @Override
    public double noMinimizerBelow() {
        boolean unbounded =
                shape.loss().name().equals("logistic") && penalty.l2() == 0 && proximal instanceof NoProximal;
        return unbounded ? Math.log(2) * leastWeight / rows() : Double.NEGATIVE_INFINITY;
    }

    @Override
    public Map<String, String> identity() {
        return identity;
    }
}
