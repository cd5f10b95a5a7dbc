package dev.surestep.models.internal.linear;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Meter;
import java.util.List;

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
    /** Evaluates a point in one pass, or half of one if it has no weights. */
    public static Iterate of(Rows rows, Penalty penalty, double[] x, Sample sample, Meter meter) {
        Shape shape = rows.shape();
        meter.charge(sample.size() * (shape.hasWeights(x) ? 1 : 0.5));
        Expansion loss = rows.expand(x, sample);
        double objective = loss.estimate().value() + penalty.value(x, shape);
        return new Iterate(
                rows,
                penalty,
                x,
                sample,
                loss,
                objective,
                penalty.withRidge(loss.estimate().gradient(), x, shape),
                meter);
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

    /** Returns the Hessian of the loss and the L2 term, times a vector. */
    public double[] hessianTimes(double[] vector) {
        charge(loss.curvedShare());
        double[] product = loss.times(vector);
        double l2 = penalty.l2();
        for (int j = 0, weights = shape().weights(); j < weights; j++) {
            product[j] += l2 * vector[j];
        }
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
