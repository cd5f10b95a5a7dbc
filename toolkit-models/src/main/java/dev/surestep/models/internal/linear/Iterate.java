package dev.surestep.models.internal.linear;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Meter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The objective at one point, on one sample, in centred variables. Its methods charge their passes to the meter.
 *
 * @param rows the rows
 * @param penalty the penalty
 * @param x the point
 * @param sample the sample
 * @param loss the loss around the point
 * @param objective the loss plus the whole penalty
 * @param gradient the gradient of the loss and the L2 term
 * @param meter counts the passes
 */
public record Iterate(
        Rows rows,
        Penalty penalty,
        double[] x,
        Sample sample,
        Expansion loss,
        double objective,
        double[] gradient,
        Meter meter) {
    /** Scores are updated only while their drift is below this share of the root of the objective. */
    private static final double MOST_DRIFT = 1e-9;

    /** Evaluates a point in one pass, or half of one if it has no weights. */
    public static Iterate of(Rows rows, Penalty penalty, double[] x, Sample sample, Meter meter) {
        meter.charge(sample.size() * (rows.shape().hasWeights(x) ? 1 : 0.5));
        return of(rows, penalty, x, sample, rows.expand(x, sample), meter);
    }

    private static Iterate of(Rows rows, Penalty penalty, double[] x, Sample sample, Expansion loss, Meter meter) {
        double objective = loss.estimate().value() + penalty.value(x, rows.shape());
        double[] gradient = penalty.withRidge(loss.estimate().gradient(), x, rows.shape());
        return new Iterate(rows, penalty, x, sample, loss, objective, gradient, meter);
    }

    /** Evaluates the point that a step along a line reaches: in half a pass, unless rounding would gather in the scores. */
    public Iterate at(double[] point, MemoryLine line, double stepSize) {
        double sizes = Vectors.sumOfMagnitudes(x) + Vectors.sumOfMagnitudes(point);
        double drift = loss.drift() + DualityGap.ROUNDING * sizes * Math.max(1, rows.largest());
        if (!(rows instanceof MemoryRows memory
                && rows.centre().isNone()
                && drift <= MOST_DRIFT * Math.sqrt(objective))) {
            return at(point);
        }
        charge(0.5);
        return of(rows, penalty, point, sample, memory.expandFrom(line.scoresAt(stepSize), drift, sample), meter);
    }

    /** Saves the scores of an iterate if they were updated; when restoring, it returns the iterate with those. */
    public Iterate exchange(State state) {
        double drift = state.size("drift", loss.drift());
        if (drift == 0 || !(loss instanceof MemoryExpansion memory)) {
            return this;
        }
        double[] scores = state.vector("scores", memory.terms().scores());
        return state.isRestoring()
                ? of(rows, penalty, x, sample, memory.source().expandFrom(scores, drift, sample), meter)
                : this;
    }

    /** Evaluates the same problem at the nearest point that a model can hold. */
    public Iterate at(double[] point) {
        return of(rows, penalty, rows.centre().rounded(point, shape()), sample, meter);
    }

    public Iterate chargedTo(Meter other) {
        return new Iterate(rows, penalty, x, sample, loss, objective, gradient, other);
    }

    public Shape shape() {
        return rows.shape();
    }

    /** Returns the point in the units of the data. */
    public double[] point() {
        return rows.centre().outside(x, shape());
    }

    public boolean isFinite() {
        return Double.isFinite(objective) && Vectors.isFinite(gradient);
    }

    public boolean hasAllRows() {
        return sample.size() == shape().rows();
    }

    /** Returns the cost of one pass over the sample, in the units of {@link Shape#rowCost}. */
    public double passCost() {
        return shape().passCost(sample.size());
    }

    public void charge(double passes) {
        meter.charge(passes * sample.size());
    }

    /** Returns the Hessian of the loss and the L2 term, times a vector, whose scores it can keep for rows in memory. */
    public double[] hessianTimes(double[] vector, double @Nullable [] scores) {
        charge(loss.curvedShare());
        double[] product = loss instanceof MemoryExpansion memory ? memory.times(vector, scores) : loss.times(vector);
        penalty.addRidge(product, vector, shape());
        return product;
    }

    /** Returns blocks of the loss's Hessian. A row that several of them read counts once. */
    public List<Gram> grams(GramOrder order) {
        charge(order.leverage() == GramOrder.Leverage.OF_CURVATURE ? 1.0 / shape().outputs() : 0);
        List<Gram> grams = loss.grams(order);
        long read = 0;
        for (Gram gram : grams) {
            read += gram.rows();
        }
        meter.charge((double) Math.min(sample.size(), read));
        return grams;
    }
}
