package dev.surestep.examples;

import dev.surestep.core.Estimate;
import dev.surestep.core.Oracle;
import dev.surestep.core.Sample;
import dev.surestep.core.Solver;
import dev.surestep.core.UpdateRule;
import dev.surestep.models.Dataset;
import dev.surestep.models.Experiment;
import dev.surestep.models.Trainer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * A solver of your own beside two built-in ones. It grows its batch by the tests of Bollapragada, Byrd and Nocedal,
 * "Adaptive sampling strategies for stochastic optimization" (2018), without their running average for small batches.
 */
public final class SolverExample implements UpdateRule {
    private static final double THETA = 0.9;
    private static final double NU = 5.84;

    private long batch = 16;
    private double stepSize = 1;

    @Override
    public double[] step(double[] x, Oracle oracle) {
        Sample sample = oracle.sample(batch);
        Estimate here = oracle.gradient(x, sample);
        double[] g = here.gradient();
        double squaredNorm = Arrays.stream(g).map(entry -> entry * entry).sum();
        if (squaredNorm == 0) {
            batch = Math.min(oracle.rows(), 2 * batch);
            return x;
        }

        // Backtrack on the same rows, from a step that grows less when the gradient is noisy.
        stepSize *= Math.max(1, 2 / (1 + here.gradientVariance() / (sample.size() * squaredNorm)));
        Estimate change = oracle.change(x, moved(x, g), sample);
        while (!(change.value() <= -stepSize * squaredNorm / 2)) {
            stepSize /= 1.5;
            change = oracle.change(x, moved(x, g), sample);
        }
        oracle.showStepSize(stepSize);

        // To first order a row changes by −stepSize·∇fᵢ·g, which gives the variance of the rows' gradients along g.
        double along = change.valueVariance() / (stepSize * stepSize * squaredNorm);
        double across = here.gradientVariance() - along;
        double needed = Math.max(along / (THETA * THETA), across / (NU * NU)) / squaredNorm;
        batch = Math.min(oracle.rows(), Math.max(batch, (long) Math.ceil(needed)));
        return moved(x, g);
    }

    private double[] moved(double[] x, double[] g) {
        double[] next = new double[x.length];
        Arrays.setAll(next, j -> x[j] - stepSize * g[j]);
        return next;
    }

    /** Takes a data file with classes, and a folder for the report. */
    public static void main(String[] arguments) throws IOException {
        Dataset data = Dataset.read(Path.of(arguments.length > 0 ? arguments[0] : "data/digits.svm"));
        Path folder = arguments.length > 1 ? Path.of(arguments[1]) : Files.createTempDirectory("comparison");
        Solver mine = Solver.of("inner-product", SolverExample::new).withMaxPasses(200);
        Experiment.of(
                        mine,
                        Solver.named("line-search").withMaxPasses(200),
                        Solver.auto().withMaxPasses(200))
                .withProblem("logistic", Trainer.logistic().withL2(1), data)
                .run(folder)
                .forEach(System.out::println);
        System.out.println("report: " + folder.resolve("report.html"));
    }
}
