package dev.surestep.core.internal.objectives;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Objectives;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.function.ToDoubleFunction;

/** A user's terms as an objective. Means and variances come from Welford's updates, which do not cancel. */
public record MeanOfTerms(int dimension, long rows, Objectives.Term term, Objectives.ValueTerm valueTerm)
        implements Objective {
    /** The step of a central difference that balances truncation against rounding: the cube root of the precision. */
    private static final double DIFFERENCE_STEP = 6e-6;

    public MeanOfTerms {
        if (dimension < 1 || rows < 1) {
            throw new BadInputException(
                    "an objective needs a variable and a row, but has " + dimension + " and " + rows);
        }
    }

    public static MeanOfTerms withGradients(int dimension, long rows, Objectives.Term term) {
        return new MeanOfTerms(dimension, rows, term, (x, row) -> term.evaluate(x, row, new double[dimension]));
    }

    public static MeanOfTerms fromValues(int dimension, long rows, Objectives.ValueTerm values) {
        Objectives.Term term = (x, row, gradient) -> {
            double[] moved = x.clone();
            Arrays.setAll(gradient, j -> centralDifference(point -> values.evaluate(point, row), moved, j, 1));
            return values.evaluate(x, row);
        };
        return new MeanOfTerms(dimension, rows, term, values);
    }

    /** Estimates one partial derivative with a multiple of the usual step. It moves x and puts it back. */
    public static double centralDifference(ToDoubleFunction<double[]> function, double[] x, int j, double multiple) {
        double centre = x[j];
        double step = multiple * DIFFERENCE_STEP * Math.max(1, Math.abs(centre));
        x[j] = centre + step;
        double above = function.applyAsDouble(x);
        x[j] = centre - step;
        double below = function.applyAsDouble(x);
        x[j] = centre;
        return (above - below) / ((centre + step) - (centre - step));
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return mean(sample, 0, (row, gradient) -> valueTerm.evaluate(x, row));
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        return mean(sample, dimension, (row, gradient) -> term.evaluate(x, row, gradient));
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        return mean(sample, 0, (row, gradient) -> valueTerm.evaluate(to, row) - valueTerm.evaluate(from, row));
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
