package dev.surestep.core.internal.objectives;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Objectives;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import java.util.Arrays;
import java.util.PrimitiveIterator;
import org.jspecify.annotations.Nullable;

/**
 * A user's terms as an objective. Means and variances come from Welford's updates, which do not cancel.
 *
 * @param dimension the number of variables
 * @param rows the number of terms
 * @param term a term with its gradient; null if that comes from differences
 * @param differences a term's value, and its differences
 */
public record MeanOfTerms(int dimension, long rows, Objectives.@Nullable Term term, Differences differences)
        implements Objective {

    public MeanOfTerms {
        if (dimension < 1 || rows < 1) {
            throw new BadInputException(
                    "an objective needs a variable and a row, but has " + dimension + " and " + rows);
        }
    }

    public static MeanOfTerms withGradients(int dimension, long rows, Objectives.Term term) {
        return new MeanOfTerms(
                dimension, rows, term, new Differences((x, row) -> term.evaluate(x, row, new double[dimension]), 0));
    }

    public static MeanOfTerms fromValues(int dimension, long rows, Objectives.ValueTerm values) {
        return new MeanOfTerms(dimension, rows, null, new Differences(values, 0));
    }

    /** Returns an objective that was made from values alone, with a set interval for its differences. */
    public static Objective withInterval(Objective objective, double interval) {
        if (objective instanceof Annotated annotated) {
            return new Annotated(
                    withInterval(annotated.mean(), interval),
                    annotated.proximal(),
                    annotated.traits(),
                    annotated.expectation());
        }
        if (objective instanceof MeanOfTerms mean && mean.term == null) {
            return new MeanOfTerms(
                    mean.dimension, mean.rows, null, new Differences(mean.differences.values(), interval));
        }
        throw new BadInputException("the objective brings its own gradient, so it takes no interval for differences");
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return mean(sample, 0, (row, gradient) -> differences.values().evaluate(x, row));
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        Objectives.Term here = term != null
                ? term
                : differences.at(x, Sample.all(1).rowsOf(rows).sum());
        return mean(sample, dimension, (row, gradient) -> here.evaluate(x, row, gradient));
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        return mean(
                sample,
                0,
                (row, gradient) -> differences.values().evaluate(to, row)
                        - differences.values().evaluate(from, row));
    }

    private interface RowFunction {
        double at(long row, double[] gradient);
    }

    private Estimate mean(Sample sample, int length, RowFunction function) {
        double[] gradient = new double[length];
        double[] meanGradient = new double[length];
        double meanValue = 0;
        double valueSquares = 0;
        double gradientSquares = 0;
        long count = 0;
        for (PrimitiveIterator.OfLong each = sample.rowsOf(rows).iterator(); each.hasNext(); ) {
            Arrays.fill(gradient, 0);
            double value = function.at(each.nextLong(), gradient);
            if (!Double.isFinite(value)) {
                // The updates would turn an infinity into NaN, and the two stop a run for different reasons.
                return new Estimate(sample.size(), value, 0, gradient, 0);
            }
            double share = 1.0 / ++count;
            valueSquares += (1 - share) * (value - meanValue) * (value - meanValue);
            meanValue += share * (value - meanValue);
            gradientSquares += (1 - share) * Vectors.squaredDistance(gradient, meanGradient);
            Vectors.moveTowards(meanGradient, share, gradient);
        }
        long freedom = Math.max(1, count - 1);
        return new Estimate(count, meanValue, valueSquares / freedom, meanGradient, gradientSquares / freedom);
    }
}
