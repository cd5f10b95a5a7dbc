package dev.surestep.models.internal.task;

import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Quantities;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.loss.Losses;
import java.util.Set;

/** Chooses a loss by the labels. */
public final class Guess {
    /** What earlier releases chose, some of them for labels that now get another loss. */
    static final Set<String> EARLIER_LOSSES = Set.of("logistic", "squared");

    private Guess() {}

    public static Recipe loss(Recipe recipe, Table table) {
        Recipe guessed = recipe.with(Recipe.IS_LOSS_GUESSED, true);
        if (recipe.weighsClasses() || !Quantities.inLabelsOf(table.labelled())) {
            return guessed.withLoss(Losses.named("logistic"));
        }
        Faults.log()
                .info(
                        "the labels look like quantities, so they are fitted as numbers; Trainer.logistic() makes them classes");
        return guessed.withLoss(Losses.named("squared"));
    }
}
