package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Proximal;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.OwnSearch;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.structure.Certifier;
import dev.surestep.core.internal.structure.Geometry;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.core.internal.structure.Ridge;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.core.internal.structure.Trait;
import dev.surestep.models.internal.linear.curvature.LinearGeometry;
import dev.surestep.models.internal.linear.newton.AugmentedLagrangian;
import dev.surestep.models.internal.linear.newton.DualSearch;
import dev.surestep.models.internal.linear.newton.NewtonSearch;
import dev.surestep.models.internal.loss.KinkedLoss;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The training objective of a linear model: the mean loss of some {@link Rows} plus a {@link Penalty}. */
public final class LinearObjective implements Objective, Structured, OwnSearch, Certifier {

    private final Rows rows;
    private final Shape shape;
    private final Penalty penalty;
    private final Proximal proximal;
    private final double leastWeight;
    private final Map<String, String> identity;
    private final IntFunction<String> names;
    private final LinearGeometry geometry;

    /**
     * Creates the objective.
     *
     * @param leastWeight the least row weight above zero, over the mean weight
     * @param identity what tells this problem from others
     * @param names gives the name of a column, for messages
     */
    public LinearObjective(
            Rows rows, Penalty penalty, double leastWeight, Map<String, String> identity, IntFunction<String> names) {
        this.rows = rows;
        this.shape = rows.shape();
        this.penalty = penalty;
        this.proximal = penalty.proximal(shape);
        this.leastWeight = leastWeight;
        this.identity = identity;
        this.names = names;
        geometry = new LinearGeometry(rows, penalty);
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
    public Geometry geometry() {
        return geometry;
    }

    @Override
    public Method.@Nullable Starter ownSearch() {
        if (penalty.constraint() != null) {
            return null;
        }
        boolean able = shape.loss() instanceof KinkedLoss
                ? rows instanceof MemoryRows
                : shape.loss().isSmooth();
        return able ? this::search : null;
    }

    private Iteration search(Run run, double[] start) {
        if (rows instanceof MemoryRows memory && DualSearch.suits(shape, penalty, start)) {
            return new DualSearch(run, memory, penalty, start, names);
        }
        return shape.loss() instanceof KinkedLoss kinked
                ? new AugmentedLagrangian(run, (MemoryRows) rows, kinked, penalty, start, names)
                : new NewtonSearch(run, rows, penalty, start, names);
    }

    /** A constraint alone gives no bound that could be minimised. */
    @Override
    public @Nullable Certifier certifier() {
        boolean bounded = penalty.constraint() == null || penalty.l2() > 0;
        return bounded && shape.loss().isConvex() && (provesAnyPoint() || ownSearch() != null) ? this : null;
    }

    @Override
    public boolean provesAnyPoint() {
        return shape.loss().isSmooth();
    }

    @Override
    public double estimateGap(double[] x, Estimate exact) {
        double[] slopes = exact.gradient().clone();
        for (int j = 0; j < shape.weights(); j++) {
            slopes[j] -= penalty.l2() * x[j];
        }
        double loss = exact.value() - penalty.l2() / 2 * Vectors.dot(x, x, shape.weights());
        return DualityGap.estimate(penalty, shape, x, rows.centre().gradientOutside(slopes, shape, -1), loss);
    }

    @Override
    public void certify(double[] x, double tolerance, Meter meter, Consumer<Certificate> taker) {
        Iterate at = Iterate.of(rows, penalty, rows.centre().inside(x, shape), Sample.all(shape.rows()), meter);
        DualityGap gap = new DualityGap(at, tolerance);
        taker.accept(gap.unproved());
        if (!provesAnyPoint() || !at.isFinite()) {
            return;
        }
        if (!penalty.isNone()) {
            Certificate plain = gap.plain();
            taker.accept(plain);
            if (plain.isZero()
                    || plain.gap() <= tolerance * (plain.objective() - plain.rounding())
                    || penalty.constraint() != null) {
                return;
            }
        }
        DualityGap.Model model = LinearGeometry.certifying(at);
        if (model != null) {
            taker.accept(gap.byNewton(model, null));
        }
    }

    @Override
    public @Nullable LinearRows linearRows() {
        return rows instanceof MemoryRows memory ? new SingleRows(memory.given(), shape.loss()) : null;
    }

    @Override
    public Ridge ridge() {
        return Ridge.of(penalty.l2(), shape.intercepts());
    }

    @Override
    public Map<Trait, String> traits() {
        Map<Trait, String> traits = new HashMap<>();
        if (rows.isDistributed()) {
            traits.put(Trait.DISTRIBUTED, "rows in Spark");
        }
        if (!shape.loss().isSmooth()) {
            traits.put(Trait.NONSMOOTH, "the " + shape.loss().name() + " loss, which is not smooth");
        }
        return traits;
    }

    /**
     * One misclassified row costs at least log 2, so a mean below that row's share proves the classes separable, unless
     * it is the offsets that separate them.
     */
    @Override
    public double noMinimizerBelow() {
        boolean unbounded =
                shape.loss().name().equals("logistic") && penalty.l2() == 0 && proximal instanceof NoProximal;
        boolean hasOffsets = rows instanceof MemoryRows memory && memory.given().offsets() != null;
        return unbounded && !hasOffsets ? Math.log(2) * leastWeight / rows() : Double.NEGATIVE_INFINITY;
    }

    @Override
    public Map<String, String> identity() {
        return identity;
    }
}
