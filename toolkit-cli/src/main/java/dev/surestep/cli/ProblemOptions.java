package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Activation;
import dev.surestep.models.ColumnSummary;
import dev.surestep.models.Dataset;
import dev.surestep.models.Trainer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say what to minimise. */
final class ProblemOptions {

    @Option(
            names = "--loss",
            paramLabel = "NAME",
            order = 5,
            description = "For classes: logistic, hinge, squared-hinge. For numbers: squared, absolute,"
                    + " quantile=0.9, huber=1.35. For counts and amounts: poisson, gamma, tweedie=1.5. For shares: binomial."
                    + " Default: as the labels suggest.")
    private @Nullable String loss;

    @Option(
            names = "--l2",
            paramLabel = "X",
            order = 101,
            description = "The L2 strength. Default: 1/rows; 0 with --l1; at most 0.001 with --hidden.")
    private @Nullable Double l2;

    @Option(
            names = "-C",
            paramLabel = "X",
            order = 102,
            description = "The L2 strength as in LIBLINEAR: l2 = 1/(C*rows).")
    private @Nullable Double inverseStrength;

    @Option(
            names = "--l1",
            paramLabel = "X",
            order = 103,
            description = "The L1 strength, which makes weights exactly zero.")
    private @Nullable Double l1;

    @Option(
            names = "--penalty-factors",
            paramLabel = "COLUMN=X,..",
            order = 104,
            description = "Factors on both strengths for single columns; 0 leaves one unpenalised.")
    private @Nullable String penaltyFactors;

    @Option(
            names = "--bounds",
            paramLabel = "COLUMN=LOW:HIGH,..",
            order = 104,
            description = "Bounds on weights in the file's units, such as age=0:,dose=-1:1.")
    private @Nullable String bounds;

    @Option(
            names = "--standardize",
            order = 104,
            description =
                    "Penalise the weights of features scaled to unit variance. The model stays in the file's units.")
    private boolean standardize;

    @Option(names = "--no-intercept", order = 104, description = "Fit no intercept.")
    private boolean noIntercept;

    @Option(
            names = "--class-weights",
            paramLabel = "W",
            order = 105,
            description = "'balanced', or weights such as yes=5,no=1.")
    private @Nullable String classWeights;

    @Option(
            names = "--additive",
            order = 6,
            description =
                    "Fit a smooth curve for each column, and pairs that it finds itself. There is nothing to tune.")
    private boolean additive;

    @Option(
            names = "--pairs",
            paramLabel = "N|A:B,..",
            order = 106,
            description = "For an additive model: at most N pairs, or just these.")
    private @Nullable String pairs;

    @Option(
            names = "--monotone",
            paramLabel = "COLUMN=up|down,..",
            order = 106,
            description = "For an additive model: the score never falls, or never rises, with the column.")
    private @Nullable String monotone;

    @Option(
            names = "--hidden",
            paramLabel = "SIZES",
            order = 7,
            description = "Train a neural network with these hidden layers, such as 128 or 128,64.")
    private @Nullable String hidden;

    @Option(
            names = "--activation",
            paramLabel = "NAME",
            order = 107,
            description = "For a network: relu (default), tanh or sigmoid.")
    private @Nullable String activation;

    /** Refuses faulty flags before any data is read, and returns the trainer that they give for classes. */
    Trainer<?> check() {
        return trainer(List.of());
    }

    /** Returns a trainer that runs the same code on any small data. */
    Trainer<?> miniature() {
        Trainer<?> trainer = forAnyColumns(loss == null ? "logistic" : loss);
        trainer = classWeights == null ? trainer : trainer.withBalancedClassWeights();
        return hidden == null ? trainer : trainer.withHiddenLayers(4);
    }

    /** Returns the trainer for some data, whose labels choose the loss if no flag does. */
    Trainer<?> trainer(Dataset data) {
        Trainer<?> trainer =
                trainer(data.columns().stream().map(ColumnSummary::name).toList());
        return loss == null ? trainer.withLossFor(data) : trainer;
    }

    private Trainer<?> forAnyColumns(String loss) {
        Trainer<?> trainer = Trainer.named(loss);
        if (l2 != null && inverseStrength != null) {
            throw new BadInputException("--l2 and -C both set the L2 strength; give one of them");
        }
        trainer = l2 == null ? trainer : trainer.withL2(l2);
        trainer = inverseStrength == null ? trainer : trainer.withC(inverseStrength);
        trainer = l1 == null ? trainer : trainer.withL1(l1);
        trainer = classWeights == null ? trainer : weighted(trainer, classWeights);
        trainer = hidden == null ? trainer : trainer.withHiddenLayers(sizes(hidden));
        trainer = activation == null ? trainer : trainer.withActivation(activationNamed(activation));

        return trainer.withIntercept(!noIntercept).withStandardization(standardize);
    }

    private Trainer<?> trainer(List<String> columns) {
        Trainer<?> trainer = TermFlags.apply(forAnyColumns(loss == null ? "logistic" : loss), pairs, monotone, columns);
        trainer = additive ? trainer.withAdditiveTerms() : trainer;
        for (Map.Entry<String, String> factor :
                Pairs.of("--penalty-factors", "COLUMN=FACTOR", penaltyFactors).entrySet()) {
            trainer = trainer.withPenaltyFactor(
                    factor.getKey(), Pairs.number("--penalty-factors", factor.getKey(), factor.getValue()));
        }
        for (Map.Entry<String, String> range :
                Pairs.of("--bounds", "COLUMN=LOW:HIGH", bounds).entrySet()) {
            String[] ends = range.getValue().split(":", -1);
            if (ends.length != 2) {
                throw new BadInputException("--bounds takes LOW:HIGH, either of which may be empty, but '"
                        + range.getKey() + "' has '" + range.getValue() + "'");
            }
            trainer = trainer.withBounds(
                    range.getKey(),
                    ends[0].isBlank() ? Double.NEGATIVE_INFINITY : Pairs.number("--bounds", range.getKey(), ends[0]),
                    ends[1].isBlank() ? Double.POSITIVE_INFINITY : Pairs.number("--bounds", range.getKey(), ends[1]));
        }
        return trainer;
    }

    private static int[] sizes(String text) {
        try {
            return Arrays.stream(text.split(",", -1))
                    .map(String::strip)
                    .mapToInt(Integer::parseInt)
                    .toArray();
        } catch (NumberFormatException e) {
            throw new BadInputException(
                    "--hidden takes whole numbers below 2^31, such as 128 or 128,64, but is '" + text + "'", e);
        }
    }

    private static Activation activationNamed(String name) {
        Map<String, Activation> named = new TreeMap<>();
        Arrays.stream(Activation.values()).forEach(each -> named.put(each.toString(), each));
        Activation found = named.get(name);
        if (found == null) {
            throw new BadInputException("there is no activation '" + name + "'; " + Text.suggest(name, named.keySet()));
        }
        return found;
    }

    private static Trainer<?> weighted(Trainer<?> trainer, String text) {
        if (text.equals("balanced")) {
            return trainer.withBalancedClassWeights();
        }
        Map<String, Double> weights = new HashMap<>();
        for (String pair : text.split(",", -1)) {
            int sign = pair.lastIndexOf('=');
            double weight =
                    sign < 1 ? Double.NaN : Text.parse(pair.substring(sign + 1).strip());
            if (Double.isNaN(weight) || weights.put(pair.substring(0, sign).strip(), weight) != null) {
                throw new BadInputException(
                        "--class-weights takes 'balanced' or one CLASS=WEIGHT for each class, but has '" + pair + "'");
            }
        }
        return trainer.withClassWeights(weights);
    }
}
