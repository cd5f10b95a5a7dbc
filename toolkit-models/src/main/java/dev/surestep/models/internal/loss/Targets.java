package dev.surestep.models.internal.loss;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Table;
import org.jspecify.annotations.Nullable;

/** Labels as the numbers that a regression loss takes. */
public final class Targets {
    private Targets() {}

    /** Returns a table's labels, or refuses the first that the loss does not take. */
    public static double[] of(Table table, Loss loss) {
        double[] targets = table.labels().targets();
        for (int row = 0; row < targets.length; row++) {
            String fault = fault(targets[row], loss);
            if (fault != null) {
                throw new BadInputException(table.place(row) + ": " + fault);
            }
        }
        return targets;
    }

    /** Returns what is wrong with a label, or null. */
    public static @Nullable String fault(double label, Loss loss) {
        String rule = loss.labelRule(label);
        return rule == null
                ? null
                : "the label is " + Text.number(label) + ", but the " + loss.name() + " loss needs labels that are "
                        + rule;
    }
}
