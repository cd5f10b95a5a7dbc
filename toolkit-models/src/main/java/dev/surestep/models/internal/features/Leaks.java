package dev.surestep.models.internal.features;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Holdout;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.Quantities;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Warns where a split may flatter a model, because held-out rows are not really new. */
public final class Leaks {
    /** Copies are told from this share of the held-out rows on, and this many times what chance explains. */
    private static final double MANY = 0.1;

    private static final double ABOVE_CHANCE = 3;

    /** Rows are looked at up to about this many values on each side. */
    private static final double MOST_VALUES = 2e6;

    private static final int LEAST_GROUPS = 15;
    private static final int SAMPLE_ROWS = 20_000;
    private static final Set<String> GROUP_WORDS = Set.of(
            "id",
            "customer",
            "client",
            "user",
            "patient",
            "subject",
            "account",
            "person",
            "member",
            "household",
            "session",
            "device",
            "student",
            "participant",
            "employee");

    private Leaks() {}

    public static void warn(Table table, Holdout split) {
        if (table.sides().containsKey(SideColumn.FOLD) || table.sides().containsKey(SideColumn.TIME)) {
            int left = table.rows() - split.training().length - split.held().length;
            if (left > 0
                    && table.sides().containsKey(SideColumn.GROUP)
                    && !table.sides().containsKey(SideColumn.FOLD)) {
                Faults.log().info("{}: earlier rows of the groups that are held out do not train", table.source());
            }
            return;
        }
        String cure = "so the scores may flatter the model; " + Hint.GROUP + " keeps such rows on one side";
        String column = table.origin() instanceof Sheet sheet && !table.sides().containsKey(SideColumn.GROUP)
                ? group(sheet, table.labels().values())
                : null;
        if (column != null) {
            Faults.log()
                    .warn(
                            "{}: column {} looks like a group whose rows lie on both sides of the split, {}",
                            table.source(),
                            Faults.quote(column),
                            cure);
        }
        double copies = copies(table.matrix(), split);
        if (copies > 0) {
            Faults.log()
                    .warn(Text.format(
                            "%s: %.0f%% of the held-out rows have the very features of a training row, %s",
                            table.source(), 100 * copies, cure));
        }
    }

    /**
     * Returns the share of held-out rows that are copies, if it stands out. Few distinct values make copies by chance, about as often as
     * one row's first features and another's last make a row that is there.
     */
    private static double copies(Matrix matrix, Holdout split) {
        int most = (int) Math.max(2000, MOST_VALUES * matrix.rows() / Math.max(1, matrix.entries()));
        long[][] training = halves(matrix, split.training(), most);
        long[][] held = halves(matrix, split.held(), most);
        long[] known = IntStream.range(0, training[0].length)
                .mapToLong(i -> training[0][i] + training[1][i])
                .sorted()
                .toArray();
        int count = held[0].length;
        int copies = 0;
        int byChance = 0;
        for (int i = 0; i < count; i++) {
            copies += Arrays.binarySearch(known, held[0][i] + held[1][i]) >= 0 ? 1 : 0;
            byChance +=
                    Arrays.binarySearch(known, held[0][i] + held[1][(int) (Seeds.uniform(0, i) * count)]) >= 0 ? 1 : 0;
        }
        return copies >= Math.max(5, MANY * count) && copies > ABOVE_CHANCE * byChance ? (double) copies / count : 0;
    }

    /** Returns a hash of the first and of the second half of each row's values, for some first rows. */
    private static long[][] halves(Matrix matrix, int[] rows, int most) {
        long[][] halves = new long[2][Math.min(most, rows.length)];
        int[] columns = new int[matrix.columns()];
        double[] values = new double[columns.length];
        for (int i = 0; i < halves[0].length; i++) {
            for (int e = 0, count = matrix.copyRow(rows[i], columns, values); e < count; e++) {
                halves[2 * e < count ? 0 : 1][i] +=
                        values[e] == 0 ? 0 : Seeds.mix(columns[e], Double.doubleToLongBits(values[e]));
            }
        }
        return halves;
    }

    /** Returns a column of many values that repeat, if it is headed as a group or each of its texts nearly always has one label. */
    private static @Nullable String group(Sheet sheet, double[] labels) {
        int rows = Math.min(SAMPLE_ROWS, labels.length);
        for (TypedColumn column : sheet.columns()) {
            List<String> words = NameIndex.words(column.cells().name());
            boolean isHeaded = !words.isEmpty()
                    && GROUP_WORDS.contains(words.get(words.size() - 1))
                    && words.stream().noneMatch(Quantities.WORDS::contains);
            if (isHeaded || (column.type() == null && column.cells().codes() >= LEAST_GROUPS)) {
                Map<Double, Double> lastLabels = new HashMap<>();
                int repeats = 0;
                int alike = 0;
                int byChance = 0;
                for (int row = 0; row < rows; row++) {
                    double cell = column.cells().cell(row);
                    Double before = lastLabels.put(Cells.isText(cell) ? -1.5 - Cells.code(cell) : cell, labels[row]);
                    repeats += before == null ? 0 : 1;
                    alike += before != null && before == labels[row] ? 1 : 0;
                    byChance += before != null && labels[(int) (Seeds.uniform(0, row) * rows)] == labels[row] ? 1 : 0;
                }
                boolean isCommon = lastLabels.size() >= Math.max(LEAST_GROUPS, isHeaded ? 0 : Math.sqrt(rows))
                        && repeats >= Math.max(LEAST_GROUPS, MANY * rows);
                if (isCommon && (isHeaded || 10 * (repeats - alike) < repeats - byChance)) {
                    return column.cells().name();
                }
            }
        }
        return null;
    }
}
