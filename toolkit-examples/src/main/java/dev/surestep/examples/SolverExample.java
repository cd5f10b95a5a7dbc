package dev.surestep.examples;

import dev.surestep.core.Oracle;
import dev.surestep.core.Solver;
import dev.surestep.core.UpdateRule;
import dev.surestep.models.Comparison;
import dev.surestep.models.Dataset;
import dev.surestep.models.Experiment;
import dev.surestep.models.Trainer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;

/** A solver of your own beside two built-in ones: the adaptive line search, along Polak and Ribière's conjugate direction. */
public final class SolverExample implements UpdateRule {
    private double[] lastGradient = {};
    private double[] lastDirection = {};
    private double lastSquaredNorm;
    private double stepSize = 1;

    @Override
    public double[] step(double[] x, Oracle oracle) {
        double[] gradient = oracle.accurateGradient(x, oracle.setting("accuracy") * stepSize, 0.9)
                .gradient();
        double[] steepest = oracle.precondition(gradient);
        double squaredNorm = dot(gradient, steepest);
        double share =
                lastSquaredNorm == 0 ? 0 : Math.max(0, (squaredNorm - dot(lastGradient, steepest)) / lastSquaredNorm);
        double[] conjugate = share == 0 ? steepest : plus(steepest, share, lastDirection);
        double[] direction = dot(conjugate, gradient) >= squaredNorm / 2 ? conjugate : steepest;
        double wanted = stepSize * dot(direction, gradient) / 4;
        double[] trial = plus(x, -stepSize, direction);
        boolean isAccepted = oracle.accurateChange(x, trial, wanted / 4, 0.9).value() <= -wanted;
        oracle.showStepSize(stepSize);
        stepSize = isAccepted ? Math.min(1, 2 * stepSize) : stepSize / 2;
        lastGradient = gradient;
        lastDirection = direction;
        lastSquaredNorm = isAccepted ? squaredNorm : 0;
        return isAccepted ? trial : x;
    }

    @Override
    public boolean usesPreconditioner() {
        return true;
    }

    @Override
    public Map<String, Double> settings() {
        return Map.of("accuracy", 0.5);
    }

    private static double dot(double[] a, double[] b) {
        return IntStream.range(0, a.length).mapToDouble(j -> a[j] * b[j]).sum();
    }

    private static double[] plus(double[] a, double factor, double[] b) {
        return IntStream.range(0, a.length)
                .mapToDouble(j -> a[j] + factor * b[j])
                .toArray();
    }

    /** Takes a data file with classes, and a folder for the report. */
    public static void main(String[] arguments) throws IOException {
        Dataset data = Dataset.read(Path.of(arguments.length > 0 ? arguments[0] : "data/digits.svm"));
        Path folder = arguments.length > 1 ? Path.of(arguments[1]) : Files.createTempDirectory("comparison");
        Solver mine = Solver.of("conjugate-search", SolverExample::new);

        Comparison comparison = Experiment.of(Solver.named("line-search"), Solver.auto())
                .withGrid(mine, "accuracy", 0.1, 0.5, 2)
                .withProblem("logistic", Trainer.logistic().withL2(1), data)
                .withBestSettings()
                .compare(folder);
        System.out.println(comparison);
        System.out.println("report: " + folder.resolve("report.html"));
    }
}
