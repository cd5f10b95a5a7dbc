package dev.surestep.core.internal.driver;

import dev.surestep.core.Audit;
import dev.surestep.core.BadInputException;
import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Structured;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** Measures a solver's estimates against the exact values, off the clock, when the user asked for an audit. */
public final class Auditor {
    private final Objective objective;
    private final Budget budget;
    private final boolean enabled;
    private double gradientPromise;
    private double valuePromise;
    private long gradientsChecked;
    private long gradientsHeld;
    private long valuesChecked;
    private long valuesHeld;
    private double ratioSum;

    Auditor(Objective objective, Budget budget, boolean enabled) {
        if (enabled
                && objective.rows() == Objective.ENDLESS
                && Structured.of(objective).expectation() == null) {
            throw new BadInputException("an audit needs the exact values, which this stream does not give");
        }
        this.objective = objective;
        this.budget = budget;
        this.enabled = enabled;
    }

    /** States the probabilities with which the conditions are meant to hold. */
    public void promise(double gradientProbability, double valueProbability) {
        gradientPromise = gradientProbability;
        valuePromise = valueProbability;
    }

    /** Checks a gradient estimate in a norm; {@code allowedError} maps the exact gradient to what the condition allows. */
    public void checkGradient(
            double[] x,
            Estimate estimate,
            ToDoubleFunction<double[]> squaredNorm,
            ToDoubleFunction<double[]> allowedError) {
        if (enabled && estimate.count() < objective.rows()) {
            budget.offTheClock(() -> {
                double[] exact = truth().gradient(x, Sample.all(truth().rows())).gradient();
                gradientsChecked++;
                double error = Math.sqrt(squaredNorm.applyAsDouble(Vectors.minus(estimate.gradient(), exact)));
                if (error <= allowedError.applyAsDouble(exact)) {
                    gradientsHeld++;
                }
            });
        }
    }

    /**
     * Checks the value estimates of one iteration.
     *
     * @param batch the rows behind them
     * @param errors gives their errors, from a function that returns exact values
     * @param allowedError what the accuracy condition allows for each
     * @param varianceBound what the variance condition allows for the square of each
     */
    public void checkValues(
            long batch,
            Function<ToDoubleFunction<double[]>, double[]> errors,
            double allowedError,
            double varianceBound) {
        if (enabled && batch < objective.rows()) {
            budget.offTheClock(() -> {
                double[] found = errors.apply(
                        x -> truth().value(x, Sample.all(truth().rows())).value());
                valuesChecked++;
                if (Arrays.stream(found).allMatch(error -> Math.abs(error) <= allowedError)) {
                    valuesHeld++;
                }
                ratioSum += Vectors.squaredNorm(found) / found.length / varianceBound;
            });
        }
    }

    private Objective truth() {
        return Objects.requireNonNullElse(Structured.of(objective).expectation(), objective);
    }

    Optional<Audit> audit() {
        return enabled
                ? Optional.of(new Audit(
                        new Audit.Condition(gradientsChecked, gradientsHeld, gradientPromise),
                        new Audit.Condition(valuesChecked, valuesHeld, valuePromise),
                        ratioSum / Math.max(1, valuesChecked)))
                : Optional.empty();
    }

    void saveOrRestore(State state) {
        gradientsChecked = state.count("gradients-checked", gradientsChecked);
        gradientsHeld = state.count("gradients-held", gradientsHeld);
        valuesChecked = state.count("values-checked", valuesChecked);
        valuesHeld = state.count("values-held", valuesHeld);
        ratioSum = state.number("ratio-sum", ratioSum);
    }
}
