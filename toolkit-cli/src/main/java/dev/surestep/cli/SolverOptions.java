package dev.surestep.cli;

import dev.surestep.core.Solver;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/** The flags that pick one solver. */
final class SolverOptions {
    @Option(
            names = "--solver",
            paramLabel = "NAME",
            order = 200,
            description = "One of 'surestep solvers'. Default: auto.")
    private String name = "auto";

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            order = 201,
            description = "A setting of the solver; may be repeated.")
    private Map<String, String> settings = new LinkedHashMap<>();

    Solver solver() {
        Solver solver = Solver.named(name);
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            solver = solver.with(setting.getKey(), setting.getValue());
        }
        return solver;
    }
}
