package dev.surestep.core.internal.scaling;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.structure.Scaling;
import java.util.Arrays;

/**
 * The change of variables that turns column j into (xⱼ − centreⱼ)·unitⱼ. A weight is its variable times the unit, and
 * the intercepts absorb the centres. Units are powers of two, so zeros and bounds carry over exactly.
 */
public record Variables(double[] centres, double[] units, int outputs) {
    /** Centring fills a column, so for sparse steps it is kept to those that are mostly filled already. */
    private static final double MOSTLY_FILLED = 0.5;

    /**
     * Chooses variables in which each column has about the intercept's curvature.
     *
     * @param sparse whether rows must stay short. A sparse column is then sized by its stored values, since sizing it by
     *     its variance would make long rows of those that have a rare feature
     * @param scales false to centre only
     */
    static Variables of(Scaling scaling, double l2, boolean sparse, boolean scales) {
        double[] centres = new double[scaling.means().length];
        double[] units = new double[centres.length];
        for (int j = 0; j < centres.length; j++) {
            double mean = scaling.means()[j];
            double filled = scaling.filled()[j];
            boolean centred = scaling.intercept() && (!sparse || filled > MOSTLY_FILLED);
            centres[j] = centred ? mean : 0;
            double square = scaling.variances()[j] + (centred ? 0 : mean * mean);
            double size =
                    Math.sqrt((sparse && !centred && filled > 0 ? square / filled : square) + l2 / scaling.curvature());
            units[j] = scales && filled > 0 && size > 1e-150 && size < 1e150
                    ? Math.scalb(1.0, -Math.getExponent(Math.sqrt(2) * size))
                    : 1;
        }
        return new Variables(centres, units, scaling.outputs());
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
