package dev.surestep.models.internal.linear.objective;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Proximal;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.OwnSearch;
import dev.surestep.core.internal.structure.Certifier;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.LinearStructure;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.core.internal.structure.Ridge;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.core.internal.structure.Trait;
import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.curvature.ExactSystems;
import dev.surestep.models.internal.linear.curvature.LinearGeometry;
import dev.surestep.models.internal.linear.newton.Goal;
import dev.surestep.models.internal.linear.newton.Legacy;
import dev.surestep.models.internal.linear.proof.DualityGap;
import dev.surestep.models.internal.penalty.Quadratic;
import dev.surestep.models.internal.penalty.Regularizer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The training objective of a linear model: the mean loss of some {@link Rows} plus a {@link Regularizer}. */
public final class LinearObjective implements Objective, Structured, OwnSearch, Certifier {
    private final Rows rows;
    private final Shape shape;
    private final Regularizer penalty;
    private final Quadratic quadratic;
    private final Proximal proximal;
    private final Goal goal;
    private final Map<String, String> identity;
    private final LinearStructure structure;
    private final Memo<Double> separableBelow = new Memo<>();

    /**
     * Creates the objective.
     *
     * @param identity what tells this problem from others
     * @param names gives the name of a column, for messages
     */
    public LinearObjective(Rows rows, Regularizer penalty, Map<String, String> identity, IntFunction<String> names) {
        this(rows, penalty, identity, names, null);
    }

    /** Creates one objective of a path, whose search inherits from those before it. */
    public LinearObjective(
            Rows rows,
            Regularizer penalty,
            Map<String, String> identity,
            IntFunction<String> names,
            @Nullable Legacy legacy) {
        this.rows = rows;
        this.penalty = penalty;
        this.identity = identity;
        shape = rows.shape();
        quadratic = penalty.quadratic();
        proximal = penalty.proximal();
        goal = new Goal(rows, penalty, names, legacy);
        boolean isProvable = penalty.allowsProof() && shape.loss().isConvex() && (provesAnyPoint() || goal.hasSearch());
        structure = new LinearStructure(
                Ridge.of(quadratic.ridge(), shape.intercepts()),
                this::singleRows,
                new LinearGeometry(rows, penalty),
                isProvable ? this : null,
                false);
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
        Estimate loss = rows.value(x, sample);
        return Estimate.ofValue(loss.count(), loss.value() + quadratic.between(x, x) / 2, loss.valueVariance());
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        Estimate loss = rows.gradient(x, sample);
        quadratic.addTimes(x, loss.gradient());
        return new Estimate(
                loss.count(),
                loss.value() + quadratic.between(x, x) / 2,
                loss.valueVariance(),
                loss.gradient(),
                loss.gradientVariance());
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        Estimate change = rows.change(from, to, sample);
        double growth = quadratic.between(Vectors.minus(to, from), Vectors.plus(to, 1, from)) / 2;
        return Estimate.ofValue(change.count(), change.value() + growth, change.valueVariance());
    }

    @Override
    public LinearStructure linear() {
        return structure;
    }

    @Override
    public Method.@Nullable Starter ownSearch() {
        return goal.hasSearch() ? goal::search : null;
    }

    @Override
    public boolean provesAnyPoint() {
        return shape.loss().isSmooth();
    }

    @Override
    public double estimateGap(double[] x, Estimate exact) {
        double[] slopes = Vectors.minus(exact.gradient(), quadratic.times(x));
        return DualityGap.estimate(
                penalty,
                x,
                rows.centre().gradientOutside(slopes, shape, -1),
                exact.value() - quadratic.between(x, x) / 2);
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
                    || !penalty.suitsNewton()) {
                return;
            }
        }
        DualityGap.Model model = ExactSystems.certifying(at);
        if (model != null) {
            taker.accept(gap.byNewton(model, null));
        }
    }

    /** A mean below one misclassified row's share proves the classes separable, unless it is the offsets that separate them. */
    @Override
    public double separableBelow() {
        return separableBelow.get(() ->
                penalty.isNone() && !rows.hasOffsets() ? shape.loss().leastMiss() * rows.leastWeight() / rows() : 0);
    }

    @Override
    public @Nullable String whyNoMinimizer() {
        return goal.recession().ofSingleWeights();
    }

    /** A step on one row can only take a penalty that acts on each weight alone. */
    private @Nullable LinearRows singleRows() {
        Examples given = rows.given();
        return given != null && quadratic.isDiagonal() ? new SingleRows(given, shape.loss()) : null;
    }

    @Override
    public Map<Trait, String> traits() {
        Map<Trait, String> traits = new HashMap<>();
        if (rows.given() == null) {
            traits.put(Trait.DISTRIBUTED, "rows in Spark");
        }
        if (!shape.loss().isSmooth()) {
            traits.put(Trait.NONSMOOTH, "the " + shape.loss().name() + " loss, which is not smooth");
        }
        return traits;
    }

    @Override
    public Map<String, String> identity() {
        return identity;
    }
}
