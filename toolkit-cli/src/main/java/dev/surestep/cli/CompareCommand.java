package dev.surestep.cli;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Checks;
import dev.surestep.models.Dataset;
import dev.surestep.models.Trainer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Run solvers side by side over files and seeds.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class CompareCommand implements Runnable {
    @Parameters(paramLabel = "FILE", arity = "1..*", description = "The data files.")
    private List<Path> files;

    @Option(names = "--solvers", paramLabel = "A,B", split = ",", order = 200, description = "The solvers.")
    private List<String> names = List.of("auto");

    @Option(names = "--repeat", paramLabel = "N", order = 202, description = "Runs of each, with seeds counting up.")
    private int repeat = 1;

    @Mixin
    private ProblemOptions problem;

    @Mixin
    private RunOptions run;

    @Mixin
    private InputOptions input;

    @Mixin
    private Output output;

    @Override
    public void run() {
        Checks.positive("--repeat", repeat);
        List<Solver> solvers =
                names.stream().map(Solver::named).map(run::configure).toList();
        Trainer<?> trainer = problem.trainer().withThreads(run.threads);
        List<Map<String, Object>> runs = new ArrayList<>();
        for (Path file : files) {
            long begun = System.nanoTime();
            Dataset data = input.read(file, run.threads);
            double readSeconds = (System.nanoTime() - begun) / 1e9;
            for (Solver solver : solvers) {
                for (int i = 0; i < repeat; i++) {
                    long seed = Long.parseLong(solver.settings().getOrDefault("seed", "1")) + i;
                    Report report =
                            trainer.withSolver(solver.withSeed(seed)).fit(data).report();
                    Map<String, Object> keys = Results.ofTraining(data.rows(), data.features(), readSeconds, report);
                    keys.put("seed", seed);
                    runs.add(keys);
                    if (!output.json) {
                        output.line(solver.name(), report.toString());
                    }
                }
            }
        }
        if (output.json) {
            output.json(Map.of("runs", runs));
        }
    }
}
