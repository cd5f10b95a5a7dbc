package dev.surestep.core.internal.scaling;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.structure.Ridge;
import dev.surestep.core.internal.structure.Scaling;
import java.util.Arrays;

/**
 * The change of variables that turns column j into (xⱼ − centreⱼ)·unitⱼ. A weight is its variable times the unit, and
 * the intercepts absorb the centres. Units are powers of two, so zeros and bounds carry over exactly.
 */
public record Variables(double[] centres, double[] units, int outputs) {
    /** Centring fills a column, so for sparse steps it is kept to those that are mostly filled already. */
    private static final double MOSTLY_FILLED = 0.5;

    /** Sparse columns whose stored values are within this factor of the usual size share one unit. */
    private static final double ALIKE = 8;

    /**
     * Chooses variables in which a filled column has about the intercept's curvature. A sparse column is sized by its
     * stored values instead: by its variance a rare feature would grow huge, along with its penalty and its rows.
     *
     * @param sparse whether rows must stay short, so that only filled columns are centred
     * @param scales false to centre only
     */
    static Variables of(Scaling scaling, Ridge ridge, boolean sparse, boolean scales) {
        double[] centres = new double[scaling.means().length];
        double[] units = new double[centres.length];
        double usual = usualStoredSize(scaling);
        for (int j = 0; j < centres.length; j++) {
            boolean isFilled = scaling.filled()[j] > MOSTLY_FILLED;
            centres[j] = scaling.intercept() && (isFilled || !sparse) ? scaling.means()[j] : 0;
            double size = isFilled && scaling.intercept() ? Math.sqrt(scaling.variances()[j]) : storedSize(scaling, j);
            if (!isFilled && !(size > ALIKE * usual || (size > 0 && size < usual / ALIKE))) {
                size = usual;
            }
            size = Math.hypot(size, Math.sqrt(ridge.strengthAt(j * scaling.outputs()) / scaling.curvature()));
            units[j] = scales && size > 1e-150 && size < 1e150
                    ? Math.scalb(1.0, -Math.getExponent(Math.sqrt(2) * size))
                    : 1;
        }
        return new Variables(centres, units, scaling.outputs());
    }

    /** Returns the root mean square of a column's non-zero values, or 0. */
    private static double storedSize(Scaling scaling, int j) {
        double filled = scaling.filled()[j];
        return filled > 0 ? Math.hypot(Math.sqrt(scaling.variances()[j]), scaling.means()[j]) / Math.sqrt(filled) : 0;
    }

    /** Returns the geometric mean of that size over the stored values of the sparse columns. */
    private static double usualStoredSize(Scaling scaling) {
        double logs = 0;
        double total = 0;
        for (int j = 0; j < scaling.filled().length; j++) {
            if (scaling.filled()[j] <= MOSTLY_FILLED && storedSize(scaling, j) > 0) {
                logs += scaling.filled()[j] * Math.log(storedSize(scaling, j));
                total += scaling.filled()[j];
            }
        }
        return total > 0 ? Math.exp(logs / total) : 1;
    }

    boolean changeNothing() {
        return Arrays.stream(centres).allMatch(centre -> centre == 0)
                && Arrays.stream(units).allMatch(unit -> unit == 1);
    }

    /** Returns the unit of a variable, which is 1 for an intercept. */
    double unitOf(int variable) {
        return variable < units.length * outputs ? units[variable / outputs] : 1;
    }

    /** Returns a point in the units of the data. */
    public double[] toData(double[] point) {
        double[] x = point.clone();
        int weights = units.length * outputs;
        for (int j = 0; j < units.length; j++) {
            for (int output = 0; output < outputs; output++) {
                x[j * outputs + output] *= units[j];
                if (centres[j] != 0) {
                    x[weights + output] -= centres[j] * x[j * outputs + output];
                }
            }
        }
        return x;
    }

    /** The inverse of {@link #toData}. */
    public double[] fromData(double[] x) {
        double[] point = x.clone();
        int weights = units.length * outputs;
        for (int j = 0; j < units.length; j++) {
            for (int output = 0; output < outputs; output++) {
                point[j * outputs + output] /= units[j];
                if (centres[j] != 0) {
                    point[weights + output] += centres[j] * x[j * outputs + output];
                }
            }
        }
        return point;
    }

    /** Returns an estimate with its gradient by these variables, whose variance is then unknown. */
    Estimate fromData(Estimate estimate) {
        double[] gradient = estimate.gradient().clone();
        int weights = units.length * outputs;
        for (int j = 0; j < units.length; j++) {
            for (int output = 0; output < outputs; output++) {
                double shift = centres[j] == 0 ? 0 : centres[j] * gradient[weights + output];
                gradient[j * outputs + output] = (gradient[j * outputs + output] - shift) * units[j];
            }
        }
        return new Estimate(estimate.count(), estimate.value(), estimate.valueVariance(), gradient, Double.NaN);
    }

    /** Returns an estimate with its gradient by the weights and intercepts. */
    public Estimate toData(Estimate estimate) {
        double[] gradient = estimate.gradient().clone();
        int weights = units.length * outputs;
        for (int j = 0; j < units.length; j++) {
            for (int output = 0; output < outputs; output++) {
                double shift = centres[j] == 0 ? 0 : centres[j] * gradient[weights + output];
                gradient[j * outputs + output] = gradient[j * outputs + output] / units[j] + shift;
            }
        }
        return new Estimate(estimate.count(), estimate.value(), estimate.valueVariance(), gradient, Double.NaN);
    }
}
