package dev.surestep.spark.internal.submit;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Checks;
import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.models.internal.task.Additive;
import dev.surestep.models.internal.task.Recipe;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say what to minimise and how, under the names that {@code surestep train} has for them. */
final class Flags {

    @Option(
            names = "--loss",
            paramLabel = "NAME",
            description = "For classes: logistic (default), squared-hinge. For numbers: squared, huber=1.35, poisson,"
                    + " gamma, tweedie=1.5, binomial.")
    private String loss = "logistic";

    @Option(names = "--l2", paramLabel = "X", description = "The L2 strength. Default: 1/rows, or 0 with --l1.")
    private @Nullable Double l2;

    @Option(names = "-C", paramLabel = "X", description = "The L2 strength as in LIBLINEAR: l2 = 1/(C*rows).")
    private @Nullable Double inverseStrength;

    @Option(names = "--l1", paramLabel = "X", description = "The L1 strength, which makes weights exactly zero.")
    private double l1;

    @Option(names = "--no-intercept", description = "Fit no intercept.")
    private boolean noIntercept;

    @Option(names = "--additive", description = "Fit a smooth curve for each column, and pairs that it finds itself.")
    private boolean additive;

    @Option(
            names = "--pairs",
            paramLabel = "N|A:B",
            split = ",",
            description = "For an additive model: at most N pairs, or just these.")
    private List<String> pairs = List.of();

    @Option(
            names = "--monotone",
            paramLabel = "COLUMN=up|down",
            split = ",",
            description = "For an additive model: the score never falls, or never rises, with the column.")
    private List<String> monotone = List.of();

    @Option(names = "--solver", paramLabel = "NAME", description = "One of 'surestep solvers'. Default: auto.")
    private String name = "auto";

    @Option(names = "--set", paramLabel = "KEY=VALUE", description = "A setting of the solver; may be repeated.")
    private Map<String, String> settings = new LinkedHashMap<>();

    @Option(names = "--tolerance", paramLabel = "X", description = "The relative gap to prove. Default: 1e-6.")
    private double tolerance = 1e-6;

    @Option(names = "--max-passes", paramLabel = "N", description = "Stop after N passes over the data.")
    private @Nullable Double maxPasses;

    @Option(names = "--max-seconds", paramLabel = "S", description = "Stop after S seconds of solving.")
    private @Nullable Double maxSeconds;

    @Option(names = "--seed", paramLabel = "N", description = "The seed of all random choices. Default: 1.")
    private long seed = 1;

    Recipe recipe() {

        if (l2 != null && inverseStrength != null) {
            throw new BadInputException("give only one of --l2 and -C, which both set the L2 strength");
        }
        Solver solver = Solver.named(name).withTolerance(tolerance).withSeed(seed);
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            solver = solver.with(setting.getKey(), setting.getValue());
        }
        if (maxPasses != null) {
            solver = solver.withMaxPasses(maxPasses);
        }
        if (maxSeconds != null) {
            solver = solver.withMaxSeconds(maxSeconds);
        }
        Recipe recipe = new Recipe(loss);
        ClusterFit.requireSmooth(recipe.loss());
        return recipe.with(Recipe.L2, l2 == null ? null : Checks.nonNegative("--l2", l2))
                .with(Recipe.INVERSE_STRENGTH, inverseStrength == null ? null : Checks.positive("-C", inverseStrength))
                .with(Recipe.L1, Checks.nonNegative("--l1", l1))
                .with(Recipe.INTERCEPT, !noIntercept)
                .with(Recipe.ADDITIVE, additive || !pairs.isEmpty() || !monotone.isEmpty() ? wishes() : null)
                .with(Recipe.SOLVER, solver)
                .checked();
    }

    private Additive wishes() {
        Additive wishes = Additive.FREE.withDirections(monotone);
        for (String pair : pairs) {
            String[] names = pair.split(":", 2);
            if (names.length < 2 && !(pairs.size() == 1 && pair.matches("\\d{1,9}"))) {
                throw new BadInputException(
                        "--pairs takes a number, or pairs of columns such as age:town, but has '" + pair + "'");
            }
            wishes = names.length < 2
                    ? wishes.withMostPairs(Integer.parseInt(pair))
                    : wishes.withPair(names[0], names[1]);
        }
        return wishes;
    }
}
