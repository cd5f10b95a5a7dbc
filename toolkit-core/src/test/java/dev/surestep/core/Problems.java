package dev.surestep.core;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Seeded objectives whose optimum is known. */
final class Problems {
    private Problems() {}

    /** A standard normal draw that depends only on its two numbers. */
    static double normal(long seed, long counter) {
        return Math.sqrt(-2 * Math.log(1 - Seeds.uniform(seed, 2 * counter)))
                * Math.cos(2 * Math.PI * Seeds.uniform(seed, 2 * counter + 1));
    }

    /** Noise with mean 0 and variance 1 that is cheaper than {@link #normal}. */
    static double noise(long seed, long counter) {
        return Math.sqrt(12) * (Seeds.uniform(seed, counter) - 0.5);
    }

    static double[] filled(int length, double value) {
        double[] x = new double[length];
        Arrays.fill(x, value);
        return x;
    }

    /** Returns numbers from {@code least} to 1, spread evenly on a log scale. */
    static double[] logSpaced(int count, double least) {
        return IntStream.range(0, count)
                .mapToDouble(j -> Math.pow(least, j / (count - 1.0)))
                .toArray();
    }

    /** ½·Σ λⱼ·xⱼ², whose optimum is 0 at 0. */
    static Objective quadratic(double[] eigenvalues) {
        return Objectives.of(eigenvalues.length, (x, gradient) -> bowl(eigenvalues, x, gradient));
    }

    /** The quadratic as a stream, whose draws add a random linear term with the given deviation in each variable. */
    static Objective noisyQuadratic(double[] eigenvalues, double deviation) {
        Objective stream = Objectives.mean(eigenvalues.length, Objective.ENDLESS, (x, draw, gradient) -> {
            double value = bowl(eigenvalues, x, gradient);
            for (int j = 0; j < x.length; j++) {
                double slope = deviation * noise(draw, j);
                gradient[j] += slope;
                value += slope * x[j];
            }
            return value;
        });
        return Objectives.withKnownMean(stream, quadratic(eigenvalues));
    }

    private static double bowl(double[] eigenvalues, double[] x, double[] gradient) {
        Arrays.setAll(gradient, j -> eigenvalues[j] * x[j]);
        return Vectors.dot(gradient, x) / 2;
    }

    /** Ridge regression on rows of norm 1, so that each row's smoothness is 1 + l2. Only two features matter. */
    static Objective ridge(int rows, int dimension, double l2) {
        double[][] features = new double[rows][dimension];
        double[] targets = new double[rows];
        for (int i = 0; i < rows; i++) {
            int row = i;
            Arrays.setAll(features[i], j -> normal(row, j) * Math.pow(0.7, j));
            Vectors.scale(features[i], 1 / Vectors.norm(features[i]));
            targets[i] = 2 * features[i][0] - features[i][1] + 0.1 * normal(row, -1);
        }
        return Objectives.mean(dimension, rows, (x, row, gradient) -> {
            double[] a = features[(int) row];
            double error = Vectors.dot(a, x) - targets[(int) row];
            Arrays.setAll(gradient, j -> error * a[j] + l2 * x[j]);
            return error * error / 2 + l2 / 2 * Vectors.squaredNorm(x);
        });
    }

    static double valueAt(Objective objective, double[] x) {
        return objective.value(x, Sample.all(objective.rows())).value()
                + objective.proximal().value(x);
    }

    static double[] gradientAt(Objective objective, double[] x) {
        return objective.gradient(x, Sample.all(objective.rows())).gradient();
    }

    /** Finds the optimum of an objective with smoothness below 2 by a loop that shares no code with the solvers. */
    static double[] optimum(Objective objective) {
        double[] x = new double[objective.dimension()];
        for (double moved = 1; moved > 1e-26; ) {
            double[] next = Vectors.plus(x, -1, gradientAt(objective, x));
            objective.proximal().apply(next, 1);
            moved = Vectors.squaredDistance(x, next);
            x = next;
        }
        return x;
    }

    /** Returns the solver's own points, from the start to the given iteration or the end of the run. */
    static List<double[]> path(Solver solver, Objective objective, double[] start, int iterations) {
        List<double[]> points = new ArrayList<>();
        runUntil(solver, objective, start, progress -> points.add(progress.point()) && points.size() > iterations);
        return points;
    }

    /** Runs a solver without a tolerance until the condition holds between two iterations. */
    static Result runUntil(Solver solver, Objective objective, double[] start, Predicate<Progress> done) {
        return interrupted(solver.withTolerance(0), objective, start, done);
    }

    /** Interrupts a run when the condition holds, and clears the interrupt afterwards. */
    static Result interrupted(Solver solver, Objective objective, double[] start, Predicate<Progress> when) {
        try {
            return solver.withListener(progress -> {
                        if (!progress.isLast() && when.test(progress)) {
                            Thread.currentThread().interrupt();
                        }
                    })
                    .minimize(objective, start);
        } finally {
            Thread.interrupted();
        }
    }
}
