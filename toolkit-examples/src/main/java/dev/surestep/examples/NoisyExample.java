package dev.surestep.examples;

import dev.surestep.core.Objective;
import dev.surestep.core.Objectives;
import dev.surestep.core.Solver;
import dev.surestep.models.Comparison;
import dev.surestep.models.Experiment;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Compares solvers on a simulation whose noise is new at every point, and whose gradient is biased: it comes from one-sided
 * differences. The exact mean ranks the runs, so the bias shows as a floor that no solver gets below.
 */
public final class NoisyExample {
    private static final double[] CURVATURES = {1, 3, 10, 30};
    private static final double NOISE = 0.01;
    private static final double INTERVAL = 0.05;

    private NoisyExample() {}

    private static double exact(double[] x) {
        return IntStream.range(0, x.length)
                .mapToDouble(j -> CURVATURES[j] * (Math.hypot(1, x[j] - 2) - 1))
                .sum();
    }

    /** The same question must get the same answer, so the noise is seeded by the draw and the point. */
    private static double simulate(double[] x, long draw) {
        return exact(x) + NOISE * new SplittableRandom(draw ^ Arrays.hashCode(x)).nextGaussian();
    }

    /** Takes a folder for the report. */
    public static void main(String[] arguments) throws IOException {
        Objective oracle = Objectives.mean(CURVATURES.length, Objective.ENDLESS, (x, draw, gradient) -> {
            double value = simulate(x, draw);
            for (int j = 0; j < x.length; j++) {
                double[] moved = x.clone();
                moved[j] += INTERVAL;
                gradient[j] = (simulate(moved, draw) - value) / INTERVAL;
            }
            return value;
        });
        Objective known = Objectives.withKnownMean(oracle, Objectives.of(CURVATURES.length, NoisyExample::exact));
        Path folder = arguments.length > 0 ? Path.of(arguments[0]) : Files.createTempDirectory("noisy");

        Comparison comparison = Experiment.of(budgeted("auto"), budgeted("line-search"), budgeted("stochastic-fista"))
                .withGrid(budgeted("sgd"), "step-scale", 0.3, 1, 3)
                .withGrid(budgeted("adam"), "step-scale", 10, 100, 1000)
                .withProblem("simulation", known, new double[CURVATURES.length])
                .withRepeats(5)
                .withTarget(1e-3)
                .withBestSettings()
                .compare(folder);
        System.out.println(comparison);
        System.out.println("report: " + folder.resolve("report.html"));
    }

    private static Solver budgeted(String name) {
        return Solver.named(name).withMaxPasses(1);
    }
}
