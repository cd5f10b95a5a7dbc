package dev.surestep.spark.internal.submit;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.surestep.core.BadInputException;
import dev.surestep.core.Progress;
import dev.surestep.core.Report;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Model;
import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.spark.internal.Fitted;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Trains on a path and prints the report. The exit status is 2 for bad input or usage, and 1 for other failures. */
@Command(
        name = "surestep-spark",
        description = "Trains a linear model on Spark, and proves how near it is to the optimum.",
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100)
public final class Main implements Callable<Integer> {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "MODEL",
            description = "Where to write the model, on any Hadoop file system.")
    private @Nullable String output;

    @Mixin
    private final Source source = new Source();

    @Mixin
    private final Flags flags = new Flags();

    @Option(names = "--json", description = "Print the result as one JSON object.")
    private boolean json;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private final Supplier<SparkSession> session;
    private final PrintWriter out;
    private final PrintWriter err;

    Main(Supplier<SparkSession> session, PrintWriter out, PrintWriter err) {
        this.session = session;
        this.out = out;
        this.err = err;
    }

    public static void main(String[] arguments) {
        int status = run(
                arguments,
                () -> SparkSession.builder().appName("Surestep").getOrCreate(),
                new PrintWriter(System.out, true, StandardCharsets.UTF_8),
                new PrintWriter(System.err, true, StandardCharsets.UTF_8));
        if (SparkSession.getDefaultSession().isDefined()) {
            SparkSession.getDefaultSession().get().stop();
        }
        // YARN takes any call of exit for a failure.
        if (status != 0) {
            System.exit(status);
        }
    }

    static int run(String[] arguments, Supplier<SparkSession> session, PrintWriter out, PrintWriter err) {
        // The library's messages then name flags in place of its methods.
        System.setProperty("surestep.flags", "true");
        return new CommandLine(new Main(session, out, err))
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((fault, command, parsed) -> {
                    if (!(fault instanceof BadInputException)) {
                        throw fault;
                    }
                    err.println("error: " + fault.getMessage());
                    return 2;
                })
                .execute(arguments);
    }

    @Override
    public Integer call() throws IOException {
        Recipe recipe = flags.recipe();
        recipe = recipe.with(Recipe.SOLVER, recipe.get(Recipe.SOLVER).withListener(this::show));
        SparkSession spark = session.get();
        if (output != null) {
            Fitted.requireWritable(new Path(output), spark);
        }
        long begun = System.nanoTime();
        try (Source.Loaded loaded = source.load(spark, recipe)) {
            double readSeconds = (System.nanoTime() - begun) / 1e9;
            ClusterFit fit = loaded.fit();
            if (!json) {
                out.println(Text.format(
                        "data       %,d rows, %,d features, %,d partitions, read in %.1f s",
                        fit.rows(), fit.features(), fit.partitions(), readSeconds));
            }
            Model model = loaded.training().get();
            if (output != null) {
                new Fitted(model).save(new Path(output), spark);
            }
            if (json) {
                printJson(fit, readSeconds, model.report());
            } else {
                print(fit, model.report());
            }
        }
        return 0;
    }

    /** Shows each of the first iterations, and ever fewer of the later ones. */
    private void show(Progress progress) {
        long iteration = progress.iteration();
        if (iteration > 0 && !progress.isLast() && iteration % Math.max(1, Long.highestOneBit(iteration) / 16) == 0) {
            OptionalDouble gap = progress.relativeGap();
            err.println(
                    Text.format("iteration %d: %.1f passes, %.1f s", iteration, progress.passes(), progress.seconds())
                            + (gap.isPresent() ? Text.format(", gap about %.1e", gap.getAsDouble()) : ""));
        }
    }

    private void print(ClusterFit fit, Report report) {
        out.println(Text.format(
                "solver     %s, %,d iterations and %,d jobs in %.1f s",
                report.solver(), report.iterations(), fit.jobs(), report.seconds()));
        out.println(Text.format("objective  %.10g", report.objective()));
        out.println("result     " + report);
        if (output != null) {
            out.println("saved      " + output);
        }
    }

    private void printJson(ClusterFit fit, double readSeconds, Report report) throws IOException {
        ObjectMapper mapper = new ObjectMapper();
        OptionalDouble gap = report.relativeGap();
        out.println(mapper.writeValueAsString(mapper.createObjectNode()
                .put("rows", fit.rows())
                .put("features", fit.features())
                .put("partitions", fit.partitions())
                .put("jobs", fit.jobs())
                .put("solver", report.solver())
                .put("stop", report.stop().toString())
                .put("reason", report.reason())
                .put("objective", report.objective())
                .put("relative_gap", gap.isPresent() ? Double.valueOf(gap.getAsDouble()) : null)
                .put("passes", report.passes())
                .put("iterations", report.iterations())
                .put("read_seconds", readSeconds)
                .put("fit_seconds", report.seconds())));
    }
}
