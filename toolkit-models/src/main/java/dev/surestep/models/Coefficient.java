package dev.surestep.models;

import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;
import java.util.Arrays;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.RealDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Erf;

/**
 * One line of a {@link CoefficientTable}: a weight or an intercept, with its uncertainty. For a coefficient that was
 * left out, the estimate is 0 and every other number is NaN.
 */
public final class Coefficient {
    /** Beyond this z value the tail is less than the least double. */
    private static final double NO_TAIL = 40;

    private final String name;
    private final double estimate;
    private final double standardError;
    private final double degreesOfFreedom;

    private final boolean isReference;

    Coefficient(String name, double estimate, double standardError, double degreesOfFreedom, boolean isReference) {
        this.isReference = isReference;
        this.name = name;
        this.estimate = estimate;
        this.standardError = standardError;
        this.degreesOfFreedom = degreesOfFreedom;
    }

    /** Returns one of {@link Model#featureNames}, or {@code (intercept)}. */
    public String name() {
        return name;
    }

    /** Returns the weight or the intercept. */
    public double estimate() {
        return estimate;
    }

    /** Returns the standard error of the estimate. */
    public double standardError() {
        return standardError;
    }

    /** Returns whether this coefficient was held at 0, because its column is a combination of other columns. */
    public boolean isLeftOut() {
        return Double.isNaN(standardError);
    }

    /** Returns whether it was left out as the level that the others of its category are measured against. */
    public boolean isReference() {
        return isReference;
    }

    /**
     * Returns exp(estimate): the odds ratio under the logistic and binomial losses, and the factor on the mean under those with a log link.
     */
    public double factor() {
        return Math.exp(estimate);
    }

    /** Returns the {@link #interval} of the {@link #factor}. */
    public double[] factorInterval(double level) {
        return Arrays.stream(interval(level)).map(Math::exp).toArray();
    }

    /** Returns the z or t value: the estimate over its standard error. */
    public double statistic() {
        return estimate / standardError;
    }

    /** Returns the chance of a statistic at least this far from 0, on either side, if the true coefficient is 0. */
    public double pValue() {
        double size = Math.abs(statistic());
        if (Double.isNaN(size)) {
            return Double.NaN;
        }
        // The library's normal distribution subtracts from 1, which loses a small tail.
        return Double.isInfinite(degreesOfFreedom)
                ? Erf.erfc(Math.min(size, NO_TAIL) / Math.sqrt(2))
                : 2 * distribution().cumulativeProbability(-size);
    }

    /**
     * Returns the lower and the upper end of Wald's confidence interval at a level such as 0.95.
     *
     * @throws dev.surestep.core.BadInputException unless the level lies between 0 and 1
     */
    public double[] interval(double level) {
        double reach = standardError
                * distribution()
                        .inverseCumulativeProbability(0.5 + Checks.between("a confidence level", level, 0, 1) / 2);
        return new double[] {estimate - reach, estimate + reach};
    }

    /** Nothing is drawn from the distribution, so it needs no random generator. */
    private RealDistribution distribution() {
        return Double.isInfinite(degreesOfFreedom)
                ? new NormalDistribution(null, 0, 1)
                : new TDistribution(null, degreesOfFreedom);
    }

    @Override
    public String toString() {
        return isLeftOut() ? name + " is left out" : Text.format("%s %.5g +- %.3g", name, estimate, standardError);
    }
}
