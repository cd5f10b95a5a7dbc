package dev.surestep.models.internal.task;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.Quantities;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.loss.Losses;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Chooses a loss by the labels. */
public final class Guess {
    /** What earlier releases chose, some of them for labels that now get another loss. */
    static final Set<String> EARLIER_LOSSES = Set.of("logistic", "squared");

    private Guess() {}

    public static Recipe loss(Recipe recipe, Table table) {
        Recipe guessed = recipe.with(Recipe.IS_LOSS_GUESSED, true);
        Table rows = table.labelled();
        boolean areNumbers = !recipe.weighsClasses()
                && rows.labels().firstWord() == null
                && rows.labels().firstMissing() == null
                && rows.labels().oneHotColumns() == 0
                && (rows.origin() == null || rows.origin().labelType() != ColumnType.CATEGORY);
        String loss =
                !areNumbers ? null : rows.exposures() != null ? perExposure(rows) : areShares(rows) ? "binomial" : null;
        if (loss != null) {
            Faults.log()
                    .info(
                            "the labels are taken as {}, so the loss is {}; {} chooses another",
                            loss.equals("binomial") ? "shares of the weights" : "proportional to the exposure",
                            loss,
                            Hint.LOSS);
            return guessed.withLoss(Losses.named(loss));
        }
        if (recipe.weighsClasses() || !Quantities.inLabelsOf(rows)) {
            return guessed.withLoss(Losses.named("logistic"));
        }
        Faults.log()
                .info("the labels look like quantities, so they are fitted as numbers; " + Hint.LOGISTIC
                        + " makes them classes");
        return guessed.withLoss(Losses.named("squared"));
    }

    /** An exposure multiplies the mean only under a log link. Labels of 0 and 1 are classes, unless their heading says that they count. */
    private static @Nullable String perExposure(Table table) {
        double[] labels = table.labels().values();
        boolean counts = table.schema() instanceof Schema.Named named
                && NameIndex.words(named.label()).stream().anyMatch(Quantities.WORDS::contains);
        if (!counts && Arrays.stream(labels).distinct().limit(3).count() <= 2) {
            return null;
        }
        if (Arrays.stream(labels).anyMatch(label -> label < 0)) {
            Faults.log()
                    .warn(
                            "{}: some labels are negative, so they cannot be proportional to the exposure; its logarithm is only added",
                            table.source());
            return null;
        }
        return Arrays.stream(labels).allMatch(label -> label % 1 == 0)
                ? "poisson"
                : Arrays.stream(labels).allMatch(label -> label > 0) ? "gamma" : "tweedie=1.5";
    }

    /** Tells labels that are a whole number of successes over the row's weight, as far as three decimals show. */
    private static boolean areShares(Table table) {
        double[] labels = table.labels().values();
        return table.weights() != null
                && Arrays.stream(labels).anyMatch(label -> label % 1 != 0)
                && IntStream.range(0, labels.length).allMatch(row -> {
                    double successes = labels[row] * table.weight(row);
                    return labels[row] >= 0
                            && labels[row] <= 1
                            && table.weight(row) % 1 == 0
                            && Math.abs(successes - Math.rint(successes)) <= 5.1e-4 * table.weight(row);
                });
    }
}
