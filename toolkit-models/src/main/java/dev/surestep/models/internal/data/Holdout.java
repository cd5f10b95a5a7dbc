package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Rows to train on and rows that are held out, each ascending.
 *
 * @param training the rows to train on
 * @param held the others that take part
 */
public record Holdout(int[] training, int[] held) {
    /**
     * Holds out a share of the rows: the latest if they have times, whole groups if they have those, and otherwise evenly from the strata.
     */
    public static Holdout of(Table table, double share, long seed) {
        if (!(share > 0 && share < 1)) {
            throw new BadInputException("the share to hold out must be between 0 and 1, but is " + Text.number(share));
        }
        double[] shares = {1 - share, share};
        int[] parts = table.sides().containsKey(SideColumn.TIME)
                ? Parting.byTime(table, shares)
                : table.sides().containsKey(SideColumn.GROUP)
                        ? Parting.byGroup(table, Strata.looksLikeClasses(table.labels()), shares, seed)
                        : null;
        IntPredicate isHeld = parts == null ? Strata.holdOut(table, share, seed)::get : row -> parts[row] == 1;
        int[] held = IntStream.range(0, table.rows()).filter(isHeld).toArray();
        int[] training = Parting.apart(
                table, IntStream.range(0, table.rows()).filter(isHeld.negate()).toArray(), held);
        if (held.length == 0 || training.length == 0) {
            throw new BadInputException(Text.format(
                    "%s: holding out %s of the rows leaves none to %s on, since %s",
                    table.source(), Text.number(share), held.length == 0 ? "test" : "train", Parting.whyTooFew(table)));
        }
        return new Holdout(training, held);
    }
}
