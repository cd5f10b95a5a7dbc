package dev.surestep.models;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.model.StandardErrors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A linear model's coefficients with their standard errors, tests and intervals. {@link Trainer#withStandardErrors}
 * asks for it, and {@link #toString} prints it.
 */
public final class CoefficientTable {
    private static final String INTERCEPT = "(intercept)";
    private static final double PRINTED_LEVEL = 0.95;
    /** Smaller p-values mean nothing, so they are printed as a bound. */
    private static final double LEAST_PRINTED = 1e-16;

    private final Model model;
    private final StandardErrors errors;

    CoefficientTable(Model model, StandardErrors errors) {
        this.model = model;
        this.errors = errors;
    }

    /** Returns the errors of {@link Model#weights}, in the same shape; NaN for a weight that was left out. */
    public double[][] standardErrors() {
        return model.byScore(errors.errors(), Double.NaN);
    }

    /** Returns the errors of {@link Model#intercepts}; NaN for an intercept that was not fitted. */
    public double[] interceptErrors() {
        return errors.errors().biases().clone();
    }

    /** Returns a list for each score: the intercept if one was fitted, and then a coefficient for each feature. */
    public List<List<Coefficient>> coefficients() {
        double[][] weights = model.weights();
        double[][] weightErrors = standardErrors();
        List<String> names = model.featureNames();
        List<List<Coefficient>> all = new ArrayList<>();
        for (int c = 0; c < weights.length; c++) {
            List<Coefficient> own = new ArrayList<>();
            if (!Arrays.stream(interceptErrors()).allMatch(Double::isNaN)) {
                own.add(new Coefficient(
                        INTERCEPT, model.intercepts()[c], interceptErrors()[c], degreesOfFreedom(), false));
            }
            for (int j = 0; j < names.size(); j++) {
                own.add(new Coefficient(
                        names.get(j),
                        weights[c][j],
                        weightErrors[c][j],
                        degreesOfFreedom(),
                        Arrays.binarySearch(errors.references(), j) >= 0));
            }
            all.add(List.copyOf(own));
        }
        return List.copyOf(all);
    }

    /** Returns the degrees of freedom of the t values: rows minus coefficients. They are infinite for z values. */
    public double degreesOfFreedom() {
        return errors.degreesOfFreedom();
    }

    /** Returns the dispersion: 1 for the logistic and Poisson losses, NaN for sandwich errors, and otherwise Pearson's estimate. */
    public double dispersion() {
        return errors.dispersion();
    }

    /**
     * Returns the deviance of a model with just an intercept and the offsets. It is NaN beside sandwich errors, and for a model of
     * an earlier release.
     */
    public double nullDeviance() {
        return errors.deviances()[0];
    }

    /** Returns the residual deviance, which is twice the sum of the rows' weighted losses; NaN as for {@link #nullDeviance}. */
    public double deviance() {
        return errors.deviances()[1];
    }

    /** Returns Akaike's information criterion, in which the dispersion counts as no parameter. It is also NaN under the Tweedie loss. */
    public double aic() {
        return errors.deviances()[2];
    }

    /** Returns whether the model has a log or logit link, so that {@link Coefficient#factor} has a meaning. */
    public boolean hasFactors() {
        return model.data.link() != Link.NONE;
    }

    /** Returns the table as lines of text, with 95% intervals. */
    @Override
    public String toString() {
        List<String> classes = model.data.classes();
        List<List<Coefficient>> all = coefficients();
        List<String> lines = new ArrayList<>();
        for (int c = 0; c < all.size(); c++) {
            String heading = classes.isEmpty()
                    ? "Coefficients"
                    : "Coefficients for class " + classes.get(all.size() == 1 ? 1 : c);
            if (all.size() > 1 && all.get(c).stream().allMatch(Coefficient::isLeftOut)) {
                lines.add(heading + " are 0: the other classes are measured against it.");
            } else {
                lines.add(heading + ":");
                lines.addAll(lines(all.get(c)));
            }
            lines.add("");
        }
        lines.add(footnote());
        if (!Double.isNaN(deviance())) {
            lines.add(Text.format(
                    "Null deviance %.7g, residual deviance %.7g%s.",
                    nullDeviance(), deviance(), Double.isNaN(aic()) ? "" : Text.format(", AIC %.7g", aic())));
        }
        return String.join(System.lineSeparator(), lines);
    }

    private List<String> lines(List<Coefficient> coefficients) {
        int width = coefficients.stream()
                .mapToInt(each -> each.name().length())
                .max()
                .orElse(1);
        String start = "  %-" + width + "s %12s ";
        String pattern = start + "%12s %9s %9s %12s %12s" + (hasFactors() ? "  %10s %10s %10s" : "");
        String statistic = Double.isInfinite(degreesOfFreedom()) ? "z value" : "t value";
        List<String> lines = new ArrayList<>();
        lines.add(Text.format(
                pattern,
                "",
                "estimate",
                "std. error",
                statistic,
                "p-value",
                "2.5%",
                "97.5%",
                model.data.link() == Link.LOG ? "factor" : "odds ratio",
                "2.5%",
                "97.5%"));
        for (Coefficient each : coefficients) {
            if (each.isLeftOut()) {
                lines.add(Text.format(
                        start
                                + (each.isReference()
                                        ? "  the reference level"
                                        : "  left out: it adds nothing to the other columns"),
                        each.name(),
                        "0"));
                continue;
            }
            double[] interval = each.interval(PRINTED_LEVEL);
            lines.add(Text.format(
                    pattern,
                    each.name(),
                    digits(5, each.estimate()),
                    digits(5, each.standardError()),
                    digits(4, each.statistic()),
                    each.pValue() < LEAST_PRINTED ? "<" + Text.number(LEAST_PRINTED) : digits(3, each.pValue()),
                    digits(5, interval[0]),
                    digits(5, interval[1]),
                    digits(4, each.factor()),
                    digits(4, Math.exp(interval[0])),
                    digits(4, Math.exp(interval[1]))));
        }
        return lines;
    }

    private static String digits(int count, double value) {
        return Text.format("%." + count + "g", value);
    }

    private String footnote() {
        if (Double.isNaN(dispersion())) {
            return "These are sandwich errors, which assume no distribution of the labels.";
        }
        return Double.isInfinite(degreesOfFreedom())
                ? "The dispersion is taken to be 1."
                : Text.format(
                        "The dispersion is %.5g, on %,.0f degree%s of freedom.",
                        dispersion(), degreesOfFreedom(), degreesOfFreedom() == 1 ? "" : "s");
    }
}
