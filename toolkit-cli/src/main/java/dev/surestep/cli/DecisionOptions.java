package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Trainer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how a classifier's scores become probabilities and decisions. */
final class DecisionOptions {
    @Option(
            names = "--positive",
            paramLabel = "CLASS",
            order = 160,
            description = "The class that a threshold and the metrics of two classes are about. Default: the second.")
    private @Nullable String positive;

    @Option(
            names = "--threshold",
            paramLabel = "P|GOAL",
            order = 161,
            description =
                    "Predict the positive class from this probability on, or meet a goal on out-of-fold predictions: f1,"
                            + " precision=0.9 or recall=0.9.")
    private @Nullable String threshold;

    @Option(names = "--calibrate", order = 162, description = "Correct the probabilities on out-of-fold predictions.")
    private boolean calibrate;

    Trainer<?> apply(Trainer<?> given) {
        Trainer<?> trainer = positive == null ? given : given.withPositiveClass(positive);
        trainer = calibrate ? trainer.withCalibration() : trainer;
        if (threshold == null) {
            return trainer;
        }
        int sign = threshold.indexOf('=');
        String goal = threshold.substring(0, Math.max(0, sign)).strip();
        double level = Text.parse(threshold.substring(sign + 1).strip());
        if (threshold.equalsIgnoreCase("f1")) {
            return trainer.withThresholdForF1();
        }
        if (Double.isNaN(level) || !List.of("", "precision", "recall").contains(goal)) {
            throw new BadInputException(
                    "--threshold takes a probability such as 0.3, or f1, precision=0.9 or recall=0.9, but is '"
                            + threshold + "'");
        }
        return goal.isEmpty()
                ? trainer.withThreshold(level)
                : goal.equals("recall")
                        ? trainer.withThresholdForRecall(level)
                        : trainer.withThresholdForPrecision(level);
    }
}
