package dev.surestep.core;

import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.objectives.Annotated;
import dev.surestep.core.internal.objectives.GradientCheck;
import dev.surestep.core.internal.objectives.MeanOfTerms;
import dev.surestep.core.internal.structure.Trait;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;

/**
 * Makes an {@link Objective} from a lambda. Where the lambda gives only values, central differences supply the gradient
 * from two more values for each variable. A lambda must not change or keep {@code x}.
 *
 * <pre>{@code
 * Objective bowl = Objectives.of(2, x -> Math.pow(x[0] - 1, 2) + Math.pow(x[1] + 2, 2));
 * Result result = Solver.auto().minimize(Objectives.withProximal(bowl, Proximal.nonNegative()));
 * }</pre>
 */
public final class Objectives {
    private Objectives() {}

    /** One row's term of a mean, with its gradient. */
    @FunctionalInterface
    public interface Term {
        /**
         * Returns the term's value at {@code x}, and writes its gradient into {@code gradient}, which arrives as zeros.
         * On a stream {@code row} is the seed of one draw, and the same seed must give the same draw.
         */
        double evaluate(double[] x, long row, double[] gradient);
    }

    /** One row's term of a mean, without a gradient. */
    @FunctionalInterface
    public interface ValueTerm {
        /** Returns the term's value at {@code x}; {@code row} is as in {@link Term#evaluate}. */
        double evaluate(double[] x, long row);
    }

    /** Returns a deterministic function, which gets {@code x} and a gradient to fill, and returns its value. */
    public static Objective of(int dimension, ToDoubleBiFunction<double[], double[]> function) {
        return mean(dimension, 1, (x, row, gradient) -> function.applyAsDouble(x, gradient));
    }

    /** Returns a deterministic function that gives only values. */
    public static Objective of(int dimension, ToDoubleFunction<double[]> function) {
        return mean(dimension, 1, (x, row) -> function.applyAsDouble(x));
    }

    /** Returns the mean of the terms of rows 0 to {@code rows - 1}, or of a stream if that is {@link Objective#ENDLESS}. */
    public static Objective mean(int dimension, long rows, Term term) {
        return MeanOfTerms.withGradients(dimension, rows, term);
    }

    /** Like {@link #mean(int, long, Term)} for terms that give only values. */
    public static Objective mean(int dimension, long rows, ValueTerm term) {
        return MeanOfTerms.fromValues(dimension, rows, term);
    }

    /**
     * Sets how far central differences go to each side, in the units of the variables. By default that follows from the
     * noise between values a rounding error apart, which cannot show that values were rounded to few digits.
     *
     * @throws BadInputException if the objective was not made from values alone
     */
    public static Objective withDifferenceInterval(Objective objective, double interval) {
        return MeanOfTerms.withInterval(objective, Checks.positive("the interval", interval));
    }

    /** Returns the objective plus a penalty or constraint. It must not have one already. */
    public static Objective withProximal(Objective objective, Proximal proximal) {
        return Annotated.of(objective).withProximal(proximal);
    }

    /** Returns a stream together with its exact mean, against which {@link Solver#withAudit()} measures. */
    public static Objective withKnownMean(Objective stream, Objective mean) {
        return Annotated.of(stream).withExpectation(mean);
    }

    /** Declares that the objective has kinks, so that its gradient is only a subgradient. Smooth solvers refuse it. */
    public static Objective nonsmooth(Objective objective) {
        return Annotated.of(objective).withTrait(Trait.NONSMOOTH, "a nonsmooth objective");
    }

    /**
     * Compares the gradient at {@code x} with central differences of the values, on up to 1,000 rows.
     *
     * @throws BadInputException if an entry differs by more than the differences can explain, naming the worst
     */
    public static void checkGradient(Objective objective, double[] x) {
        GradientCheck.require(objective, x);
    }
}
