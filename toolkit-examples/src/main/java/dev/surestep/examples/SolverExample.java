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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A solver of your own beside two built-in ones. It grows its batch by the tests of Bollapragada, Byrd and Nocedal,
 * "Adaptive sampling strategies for stochastic optimization" (2018).
 */
public final class SolverExample implements UpdateRule {
    private static final double THETA = 0.9;
    private static final double NU = 5.84;
    private static final int WINDOW = 10;
    private static final double GAMMA = 0.38;

    private final List<double[]> recent = new ArrayList<>();
    private long batch = 16;
    private double stepSize = 1;

    @Override
    public double[] step(double[] x, Oracle oracle) {
        Sample sample = oracle.sample(batch);
        Estimate here = oracle.gradient(x, sample);
        double[] g = here.gradient();

        // Backtrack on the same rows, from a step that grows less when the gradient is noisy.
        double noise = here.gradientVariance() / sample.size();
        stepSize *= square(g) > noise ? 2 / (1 + noise / square(g)) : 1;
        Estimate change = oracle.change(x, moved(x, g), sample);
        while (!(change.value() <= -stepSize * square(g) / 2) && stepSize > 0) {
            stepSize /= 1.5;
            change = oracle.change(x, moved(x, g), sample);
        }
        oracle.showStepSize(stepSize);
        grow(g, change, here);

        // A small batch can pass on noise alone. Its gradients then cancel, and their average gets the same tests.
        recent.add(g);
        if (recent.size() == WINDOW) {
            double[] mean = new double[x.length];
            Arrays.setAll(mean, j -> recent.stream().mapToDouble(old -> old[j]).sum() / WINDOW);
            recent.remove(0);
            if (square(mean) < GAMMA * GAMMA * square(g)) {
                grow(mean, oracle.change(x, moved(x, mean), sample), here);
            }
        }
        return moved(x, g);
    }

    /** The inner-product and orthogonality tests. To first order, the step along g changes row i by −stepSize·∇fᵢ·g. */
    private void grow(double[] g, Estimate change, Estimate here) {
        double along = change.valueVariance() / (stepSize * stepSize * square(g));
        double across = here.gradientVariance() - along;
        double needed = Math.max(along / (THETA * THETA), across / (NU * NU)) / square(g);
        if (needed > batch) {
            batch = (long) Math.ceil(needed);
            recent.clear();
        }
    }

    private double[] moved(double[] x, double[] g) {
        return IntStream.range(0, x.length)
                .mapToDouble(j -> x[j] - stepSize * g[j])
                .toArray();
    }

    private static double square(double[] vector) {
        return Arrays.stream(vector).map(entry -> entry * entry).sum();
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
