package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Metric;
import dev.surestep.models.Trainer;
import dev.surestep.models.Tuner;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which penalties to try, and how to score them. */
final class SearchOptions {
    private static final List<String> PENALTIES = List.of("l2", "l1", "elastic-net");
    private static final double STANDARD_MIX = 0.5;

    @Option(
            names = "--penalty",
            paramLabel = "NAME",
            order = 10,
            description = "What to tune: l2 (default), l1 or elastic-net.")
    private @Nullable String penalty;

    @Option(
            names = "--l1-ratio",
            paramLabel = "X",
            order = 11,
            description = "The share of L1 in an elastic net. Default: 0.5.")
    private @Nullable Double l1Ratio;

    @Option(names = "--folds", paramLabel = "N", order = 12, description = "The number of folds. Default: 5.")
    private @Nullable Integer folds;

    @Option(
            names = "--metric",
            paramLabel = "NAME",
            order = 13,
            description =
                    "For classes: log_loss, accuracy, f1, auc, average_precision, brier or ks. For numbers: rmse, r2, mae or gini."
                            + " For both: deviance_explained, or loss, the model's own. The default suits the loss.")
    private @Nullable String metric;

    @Option(
            names = "--points",
            paramLabel = "N",
            order = 14,
            description =
                    "The number of strengths, over a range that suits the data. Default: up to 20, until the score turns.")
    private @Nullable Integer points;

    @Option(
            names = "--strengths",
            paramLabel = "X",
            split = ",",
            order = 15,
            description = "Try these strengths instead.")
    private List<Double> strengths = List.of();

    Tuner<?> tuner(Trainer<?> trainer) {
        if (points != null && !strengths.isEmpty()) {
            throw new BadInputException("--points and --strengths both set the path; give one of them");
        }
        Tuner<?> tuner = Tuner.of(trainer).withL1Ratio(ratio());
        tuner = points == null ? tuner : tuner.withPoints(points);
        tuner = strengths.isEmpty()
                ? tuner
                : tuner.withStrengths(
                        strengths.stream().mapToDouble(strength -> strength).toArray());
        tuner = folds == null ? tuner : tuner.withFolds(folds);
        return metric == null ? tuner : tuner.withMetric(metric(metric));
    }

    /** Returns a tuner that runs the same code on any small data. */
    Tuner<?> miniature(Tuner<?> tuner) {
        return tuner.withL1Ratio(ratio()).withFolds(2).withStrengths(0.03, 0.01, 0.003, 0.001);
    }

    double ratio() {
        if (penalty != null && !PENALTIES.contains(penalty)) {
            throw new BadInputException("there is no penalty '" + penalty + "'; " + Text.suggest(penalty, PENALTIES));
        }
        if (l1Ratio == null) {
            return "elastic-net".equals(penalty) ? STANDARD_MIX : "l1".equals(penalty) ? 1 : 0;
        }
        if (penalty != null && !penalty.equals("elastic-net")) {
            throw new BadInputException("--l1-ratio belongs to --penalty elastic-net");
        }
        return l1Ratio;
    }

    private static Metric metric(String name) {
        List<String> names =
                Arrays.stream(Metric.values()).map(Metric::toString).toList();
        return Arrays.stream(Metric.values())
                .filter(metric -> metric.toString().equals(name.replace('-', '_')))
                .findFirst()
                .orElseThrow(
                        () -> new BadInputException("there is no metric '" + name + "'; " + Text.suggest(name, names)));
    }
}
