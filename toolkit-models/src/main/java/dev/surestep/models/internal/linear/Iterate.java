package dev.surestep.models.internal.linear;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.penalty.PenaltyGap;
import dev.surestep.models.internal.penalty.Quadratic;
import dev.surestep.models.internal.penalty.Regularizer;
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
 * @param gradient the gradient of the loss and the penalty's smooth part
 * @param meter counts the passes
 */
public record Iterate(
        Rows rows,
        Regularizer penalty,
        double[] x,
        Sample sample,
        Expansion loss,
        double objective,
        double[] gradient,
        Meter meter) {
    /** Scores are updated only while their error is below this share of the root of the objective. */
    private static final double MOST_SCORE_ERROR = 1e-9;

    /** Evaluates a point in one pass, or half of one if it has no weights. */
    public static Iterate of(Rows rows, Regularizer penalty, double[] x, Sample sample, Meter meter) {
        meter.charge(sample.size() * (rows.shape().hasWeights(x) ? 1 : 0.5));
        return of(rows, penalty, x, sample, rows.expand(x, sample), meter);
    }

    public static Iterate of(Rows rows, Regularizer penalty, double[] x, Sample sample, Expansion loss, Meter meter) {
        double objective = loss.estimate().value() + penalty.value(x);
        return new Iterate(
                rows,
                penalty,
                x,
                sample,
                loss,
                objective,
                penalty.gradient(loss.estimate().gradient(), x),
                meter);
    }

    /** Evaluates the point that a step along a line reaches: in half a pass, unless rounding would gather in the scores. */
    public Iterate at(double[] point, Expansion.Line line, double stepSize) {
        double sizes = Vectors.sumOfMagnitudes(x) + Vectors.sumOfMagnitudes(point);
        double scoreError = loss.scoreError() + PenaltyGap.ROUNDING * sizes * Math.max(1, rows.largest());
        Expansion reached = rows.centre().isNone() && scoreError <= MOST_SCORE_ERROR * Math.sqrt(objective)
                ? line.expand(stepSize, scoreError)
                : null;
        if (reached == null) {
            return at(point);
        }
        charge(0.5);
        return of(rows, penalty, point, sample, reached, meter);
    }

    /** Saves the scores of an iterate if they were updated; when restoring, it returns the iterate with those. */
    public Iterate saveOrRestore(State state) {
        return of(rows, penalty, x, sample, loss.saveOrRestore(state), meter);
    }

    /** Evaluates the same problem at the nearest point that a model can hold. */
    public Iterate at(double[] point) {
        return of(rows, penalty, rows.centre().rounded(point, shape()), sample, meter);
    }

    /** Returns the same point under another penalty, which takes no pass. */
    public Iterate under(Regularizer other, Meter otherMeter) {
        return of(rows, other, x, sample, loss, otherMeter);
    }

    public Iterate chargedTo(Meter other) {
        return new Iterate(rows, penalty, x, sample, loss, objective, gradient, other);
    }

    public Quadratic quadratic() {
        return penalty.quadratic();
    }

    public Separable kinks() {
        return penalty.kinks();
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

    /** Returns the Hessian of the smooth objective times a vector; see {@link Expansion#times}. */
    public double[] hessianTimes(double[] vector, double @Nullable [] scores) {
        charge(loss.curvedShare());
        double[] product = loss.times(vector, scores);
        quadratic().addTimes(vector, product);
        return product;
    }

    /** Returns blocks of the loss's Hessian. A row that several of them read counts once. */
    public List<Gram> grams(GramOrder order) {
        if (loss.hasGrams(order)) {
            return loss.grams(order);
        }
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
