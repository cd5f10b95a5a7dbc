package dev.surestep.models.internal.tuning;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Parting;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Strata;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Deals rows into folds that have the same mix of classes or spread of targets, and the same share of heavy rows. Groups stay whole. Under
 * times the folds follow each other after a first part, and each is predicted from the rows before it. A user's own folds go before
 * all that.
 */
public final class Folds {
    private static final int NO_FOLD = -1;
    /** A fold with this many times the weight of another earns a warning. */
    private static final double LOPSIDED = 3;

    /** The part of rows that train every fold. */
    private static final int ALWAYS = -2;

    private final Table table;
    private final boolean isInTime;
    private final int[] foldOf;
    private final int folds;
    private final int[][] inside;

    /** The seed is that of the recipe's solver. Rows without weight take no part. */
    public Folds(Task task, int wanted, Recipe recipe) {
        this(task, wanted, recipe.get(Recipe.SOLVER).seed());
        String fault = fault(task);
        if (fault != null) {
            throw new BadInputException(table.source() + ": " + fault);
        }
        warnOfMissingClass(task);
    }

    private Folds(Task task, int wanted, long seed) {
        table = task.table();
        double[] own = table.sides().get(SideColumn.FOLD);
        double[] names = own == null
                ? new double[0]
                : Arrays.stream(own)
                        .filter(fold -> fold >= 0)
                        .distinct()
                        .sorted()
                        .toArray();
        folds = own == null ? wanted : names.length;
        if (folds < 2) {
            throw new BadInputException("cross-validation needs 2 or more folds, but has " + folds);
        }
        isInTime = own == null && table.sides().containsKey(SideColumn.TIME);
        double[] shares = new double[isInTime ? folds + 1 : folds];
        Arrays.fill(shares, 1.0 / shares.length);
        if (own != null) {
            foldOf = IntStream.range(0, own.length)
                    .map(row -> table.weight(row) == 0
                            ? NO_FOLD
                            : own[row] < 0 ? ALWAYS : Arrays.binarySearch(names, own[row]))
                    .toArray();
        } else if (isInTime) {
            foldOf = Arrays.stream(Parting.byTime(table, shares))
                    .map(part -> part < 0 ? NO_FOLD : part == 0 ? ALWAYS : part - 1)
                    .toArray();
        } else {
            foldOf = table.sides().containsKey(SideColumn.GROUP)
                    ? Parting.byGroup(table, !task.classes().isEmpty(), shares, seed)
                    : stratified(task, folds, seed);
        }
        inside = new int[folds][];
        Arrays.setAll(inside, fold -> rows(other -> other == fold));
    }

    /** Returns the most folds, from 2 to a limit, that the groups and times can fill. */
    static OptionalInt most(Task task, int limit, Recipe recipe) {
        long seed = recipe.get(Recipe.SOLVER).seed();
        return IntStream.iterate(limit, count -> count >= 2, count -> count - 1)
                .filter(count -> new Folds(task, count, seed).fault(task) == null)
                .findFirst();
    }

    private boolean areStratified() {
        return Stream.of(SideColumn.FOLD, SideColumn.TIME, SideColumn.GROUP).noneMatch(table.sides()::containsKey);
    }

    private static int[] stratified(Task task, int folds, long seed) {
        int[] order = Strata.order(task.table(), !task.classes().isEmpty(), seed);
        requireEnoughRows(task, order, folds);
        int[] foldOf = new int[task.targets().length];
        Arrays.fill(foldOf, NO_FOLD);
        for (int i = 0; i < order.length; i++) {
            // Without a turn for each round, the first fold would always get the smallest target of the round.
            int turn = task.classes().isEmpty() ? Math.floorMod(Seeds.mix(~seed, i / folds), folds) : 0;
            foldOf[order[i]] = (i % folds + turn) % folds;
        }
        return foldOf;
    }

    /** Says what is wrong, unless each fold has rows, and every class among those that train it. */
    private @Nullable String fault(Task task) {
        for (int fold = 0; fold < folds && !areStratified(); fold++) {
            int[] training = outside(fold);
            if (inside[fold].length == 0 || training.length == 0) {
                return "the rows cannot fill " + folds + " folds, since "
                        + (table.sides().containsKey(SideColumn.FOLD)
                                ? "one of them has no weight"
                                : Parting.whyTooFew(table));
            }
            String absent = absent(task, training);
            if (absent != null) {
                return Text.format(
                        "no row of the class %s is left to train fold %d of %d on, since they all lie %s. Use fewer folds"
                                + " or more rows, or drop or merge the class",
                        absent, fold + 1, folds, isInTime ? "later" : "in that fold");
            }
        }
        return null;
    }

    private void warnOfMissingClass(Task task) {
        for (int fold = 0; fold < folds && task.classes().size() == 2 && !areStratified(); fold++) {
            String absent = absent(task, inside[fold]);
            if (absent != null) {
                Faults.log()
                        .warn(
                                "{}: fold {} of {} has no row of the class {}, so it cannot show how well that is found; fewer"
                                        + " folds may help",
                                table.source(),
                                fold + 1,
                                folds,
                                absent);
                return;
            }
        }
    }

    private static @Nullable String absent(Task task, int[] rows) {
        BitSet present = new BitSet();
        Arrays.stream(rows)
                .limit(task.classes().isEmpty() ? 0 : rows.length)
                .forEach(row -> present.set((int) task.targets()[row]));
        return present.nextClearBit(0) < task.classes().size()
                ? Faults.quote(task.classes().get(present.nextClearBit(0)))
                : null;
    }

    private static void requireEnoughRows(Task task, int[] rows, int folds) {
        String source = task.table().source();
        if (!task.classes().isEmpty()) {
            int[] counts = new int[task.classes().size()];
            Arrays.stream(rows).forEach(row -> counts[(int) task.targets()[row]]++);
            int rarest = IntStream.range(0, counts.length)
                    .boxed()
                    .min(Comparator.comparingInt(c -> counts[c]))
                    .orElseThrow();
            if (counts[rarest] < folds) {
                throw new BadInputException(Text.format(
                        "%s: the class '%s' has %s, but each of the %d folds needs one. %s",
                        source,
                        task.classes().get(rarest),
                        counts[rarest] == 1 ? "1 row" : counts[rarest] + " rows",
                        folds,
                        counts[rarest] > 1
                                ? "Use at most " + counts[rarest] + " folds, or drop or merge the class"
                                : "Drop or merge the class"));
            }
        }
        if (rows.length < folds) {
            throw new BadInputException(source + ": " + rows.length + " rows cannot fill " + folds + " folds");
        }
    }

    /** Returns the folds' shares of a table's weight, and warns if a few heavy rows make them far from equal. */
    double[] shares() {
        double[] shares = new double[folds];
        Arrays.setAll(
                shares,
                fold -> Arrays.stream(inside(fold)).mapToDouble(table::weight).sum());
        Vectors.scale(shares, 1 / Vectors.sum(shares));
        double largest = Arrays.stream(shares).max().orElseThrow();
        if (table.weights() != null
                && largest > LOPSIDED * Arrays.stream(shares).min().orElseThrow()) {
            Faults.log()
                    .warn(Text.format(
                            "%s: one of %d folds holds %.0f%% of the weight, so the scores rest on a few heavy rows",
                            table.source(), folds, 100 * largest));
        }
        return shares;
    }

    public int count() {
        return folds;
    }

    /** Returns a fold's own rows, ascending. */
    public int[] inside(int fold) {
        return inside[fold];
    }

    /** Returns the rows that a model is trained on before it is scored on a fold. */
    public int[] outside(int fold) {
        int[] rows = rows(other -> other != NO_FOLD && (isInTime ? other < fold : other != fold));
        return isInTime ? Parting.apart(table, rows, inside[fold]) : rows;
    }

    /** Returns the rows of all folds, ascending. */
    int[] held() {
        return rows(fold -> fold >= 0);
    }

    /** Returns whether each fold is trained on just the others. */
    boolean areEven() {
        return !isInTime && rows(fold -> fold == ALWAYS).length == 0;
    }

    private int[] rows(IntPredicate ofFold) {
        int[] rows = new int[foldOf.length];
        int count = 0;
        for (int row = 0; row < foldOf.length; row++) {
            rows[count] = row;
            count += ofFold.test(foldOf[row]) ? 1 : 0;
        }
        return Arrays.copyOf(rows, count);
    }
}
