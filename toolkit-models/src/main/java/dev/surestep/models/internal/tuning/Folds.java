package dev.surestep.models.internal.tuning;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Strata;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Deals rows into folds that have the same mix of classes or spread of targets, and the same share of heavy rows. */
public final class Folds {
    private static final int NO_FOLD = -1;
    /** A fold with this many times the weight of another earns a warning. */
    private static final double LOPSIDED = 3;

    private final int[] foldOf;
    private final int folds;
    private final int[][] inside;

    /** The seed is that of the recipe's solver. Rows without weight take no part. */
    public Folds(Task task, int folds, Recipe recipe) {
        if (folds < 2) {
            throw new BadInputException("cross-validation needs 2 or more folds, but has " + folds);
        }
        this.folds = folds;
        long seed = recipe.get(Recipe.SOLVER).seed();
        double[] targets = task.targets();
        int[] order = Strata.order(task.table(), !task.classes().isEmpty(), seed);
        requireEnoughRows(task, order, folds);
        foldOf = new int[targets.length];
        Arrays.fill(foldOf, NO_FOLD);
        for (int i = 0; i < order.length; i++) {
            // Without a turn for each round, the first fold would always get the smallest target of the round.
            int turn = task.classes().isEmpty() ? Math.floorMod(Seeds.mix(~seed, i / folds), folds) : 0;
            foldOf[order[i]] = (i % folds + turn) % folds;
        }
        inside = new int[folds][];
        Arrays.setAll(inside, fold -> rows(other -> other == fold));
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
    double[] shares(Table table) {
        double[] shares = new double[folds];
        Arrays.setAll(
                shares,
                fold -> Arrays.stream(inside(fold)).mapToDouble(table::weight).sum() / table.totalWeight());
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
        return rows(other -> other != NO_FOLD && trains(other, fold));
    }

    /** Returns whether one fold's rows train the model that is scored on another. */
    boolean trains(int part, int fold) {
        return part != fold;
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
