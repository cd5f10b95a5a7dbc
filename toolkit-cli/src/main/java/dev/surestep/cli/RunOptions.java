package dev.surestep.cli;

import dev.surestep.core.Solver;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say when a run stops and what it may use. */
final class RunOptions {
    @Option(
            names = "--tolerance",
            paramLabel = "X",
            order = 300,
            description = "The relative gap to prove. Default: 1e-6.")
    private @Nullable Double tolerance;

    @Option(names = "--max-passes", paramLabel = "N", order = 301, description = "Stop after N passes over the data.")
    private @Nullable Double maxPasses;

    @Option(names = "--max-seconds", paramLabel = "S", order = 302, description = "Stop after S seconds.")
    private @Nullable Double maxSeconds;

    @Option(
            names = "--seed",
            paramLabel = "N",
            order = 303,
            description = "The seed of all random choices. Default: 1.")
    private @Nullable Long seed;

    @Option(
            names = "--threads",
            paramLabel = "N",
            order = 304,
            description = "Threads to use; the result is the same for any number. Default: all.")
    int threads = Runtime.getRuntime().availableProcessors();

    Solver configure(Solver base) {
        Solver solver = tolerance == null ? base : base.withTolerance(tolerance);
        solver = maxPasses == null ? solver : solver.withMaxPasses(maxPasses);
        solver = maxSeconds == null ? solver : solver.withMaxSeconds(maxSeconds);
        return seed == null ? solver : solver.withSeed(seed);
    }
}
