package dev.surestep.examples;

import dev.surestep.core.Solver;
import dev.surestep.models.Dataset;
import dev.surestep.models.Experiment;
import dev.surestep.models.Trainer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Runs three solvers with three seeds each, and writes a report with figures. */
public final class ComparisonExample {
    private ComparisonExample() {}

    /** Takes a data file with classes, and a folder for the report. */
    public static void main(String[] arguments) throws IOException {
        Path file = Path.of(arguments.length > 0 ? arguments[0] : "data/digits.svm");
        Dataset data = Dataset.read(file);
        Path folder = arguments.length > 1 ? Path.of(arguments[1]) : Files.createTempDirectory("comparison");
        Solver[] solvers = Stream.of("auto", "line-search", "svrg")
                .map(name -> Solver.named(name).withMaxPasses(50))
                .toArray(Solver[]::new);

        Experiment.of(solvers)
                .withProblem(String.valueOf(file.getFileName()), Trainer.logistic(), data)
                .withRepeats(3)
                .run(folder)
                .forEach(System.out::println);

        System.out.println("report: " + folder.resolve("report.html"));
    }
}
