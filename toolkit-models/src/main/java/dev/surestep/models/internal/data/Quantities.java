package dev.surestep.models.internal.data;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.Limits;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Tells labels that measure or count something from labels that name classes. */
public final class Quantities {
    /** Up to this many values are classes, unless something clearly says otherwise. */
    private static final int FEW = 20;

    /** The words that head a quantity. */
    public static final Set<String> WORDS = Set.of(
            "price",
            "cost",
            "amount",
            "count",
            "cnt",
            "total",
            "sales",
            "salary",
            "income",
            "revenue",
            "charges",
            "fare",
            "age",
            "visits",
            "claims",
            "quantity",
            "duration");

    private static final Set<String> CLASS_WORDS =
            Set.of("class", "category", "type", "species", "id", "code", "cluster", "group");

    /** The features are summed into this many, to compare the rows of different labels cheaply. */
    private static final int SKETCH = 64;

    private static final int SKETCHED_ROWS = 20_000;

    private final Table table;

    /** The distinct labels, ascending, and how many rows have each. */
    private final double[] values;

    private final int[] counts;

    private Quantities(Table table) {
        this.table = table;
        double[] sorted = table.labels().values().clone();
        Arrays.sort(sorted);
        int[] ends = IntStream.rangeClosed(1, sorted.length)
                .filter(i -> i == sorted.length || sorted[i] > sorted[i - 1])
                .toArray();
        values = Arrays.stream(ends).mapToDouble(end -> sorted[end - 1]).toArray();
        counts = IntStream.range(0, ends.length)
                .map(k -> ends[k] - (k == 0 ? 0 : ends[k - 1]))
                .toArray();
    }

    public static boolean inLabelsOf(Table table) {
        Labels labels = table.labels();
        ColumnType said = table.origin() == null ? null : table.origin().labelType();
        if (labels.firstWord() != null
                || labels.firstMissing() != null
                || labels.oneHotColumns() > 0
                || said == ColumnType.CATEGORY) {
            return false;
        }
        // The spellings, where there are any, cover every value, which spares the sorting for two classes.
        return said == ColumnType.NUMBER || (labels.spellings().size() != 2 && new Quantities(table).decide());
    }

    private boolean decide() {
        int distinct = values.length;
        List<String> heading =
                table.schema() instanceof Schema.Named named ? NameIndex.words(named.label()) : List.of();
        boolean namedClass = !heading.isEmpty() && CLASS_WORDS.contains(heading.get(heading.size() - 1));
        if (distinct <= 2) {
            return false;
        }
        if (distinct > Limits.CLASSES || (distinct >= 8 && distinct > table.rows() / 2)) {
            return true;
        }
        if (Arrays.stream(values).anyMatch(value -> value != Math.rint(value))) {
            return distinct > 5 || heading.stream().anyMatch(WORDS::contains);
        }
        if (namedClass && distinct <= Math.max(FEW, table.rows() / 5)) {
            return false;
        }
        if (!namedClass && !heading.isEmpty() && isNamedQuantity(heading)) {
            return true;
        }
        return distinct > FEW ? manyAreQuantities() : hasOwnHeading(heading) && tailsOff();
    }

    private static boolean isNamedQuantity(List<String> heading) {
        return WORDS.contains(heading.get(heading.size() - 1))
                || (heading.size() > 1
                        && Set.of("n", "num", "number", "total", "count").contains(heading.get(0)));
    }

    private static boolean hasOwnHeading(List<String> heading) {
        return !heading.isEmpty() && !Set.of("column", "label", "labels").contains(heading.get(0));
    }

    /** The frequencies of counts rise to one peak and fall to almost nothing. If they are few, they start at 0. */
    private boolean tailsOff() {
        int last = counts.length - 1;
        int peak = IntStream.rangeClosed(0, last)
                .boxed()
                .max(Comparator.comparingInt(k -> counts[k]))
                .orElse(0);
        return (values[0] == 0 || counts.length > FEW / 2)
                && counts.length >= 5
                && counts[last] <= Math.max(2, counts[peak] / 100)
                && counts[last - 1] <= counts[peak] / 5
                && IntStream.range(0, last)
                        .allMatch(k ->
                                k < peak ? isAtMost(counts[k], counts[k + 1]) : isAtMost(counts[k + 1], counts[k]));
    }

    /** Compares two frequencies, allowing for chance. */
    private static boolean isAtMost(int one, int other) {
        return one <= other + 3 * Math.sqrt((double) one + other);
    }

    /**
     * Classes are numbered without gaps, and few have only one row. Where that does not settle it, the features do: rows
     * with neighbouring quantities are alike, while those of neighbouring classes differ as much as any.
     */
    private boolean manyAreQuantities() {
        double span = values[values.length - 1] - values[0] + 1;
        double rare = Arrays.stream(counts).filter(count -> count <= 2).count() / (double) counts.length;
        boolean years = values[0] >= 1800 && values[values.length - 1] <= 2100;
        if (years || values[0] < -1 || (span > 2 * values.length && rare >= 0.1)) {
            return true;
        }
        int[] rows = new int[values.length];
        double[][] means = sketchedMeans(rows);
        double near = excess(means, rows, 1);
        double far = excess(means, rows, values.length / 2);
        if (far > 0.5) {
            return near < 0.4 * far;
        }
        return span > values.length
                || rare > 0
                || values[0] > 1
                || Arrays.stream(counts).max().orElse(0) > 5 * counts[counts.length - 1];
    }

    /** Returns the mean of each label's rows, scaled so that the squared distance of a row from the mean of all is about 1. */
    private double[][] sketchedMeans(int[] rows) {
        double[] spreads = table.spreads();
        double scale = 1
                / Math.sqrt((double) Math.max(
                        1, Arrays.stream(spreads).filter(spread -> spread > 0).count()));
        double[][] means = new double[values.length][SKETCH];
        int[] columns = new int[spreads.length];
        double[] cells = new double[spreads.length];
        for (int row = 0; row < table.rows(); row++) {
            int label = Arrays.binarySearch(values, table.labels().values()[row]);
            if (Math.floorMod(Seeds.mix(1, row), table.rows()) < SKETCHED_ROWS) {
                rows[label]++;
                for (int k = table.matrix().copyRow(row, columns, cells) - 1; k >= 0; k--) {
                    int j = columns[k];
                    means[label][j % SKETCH] +=
                            spreads[j] > 0 ? (Seeds.mix(0, j) < 0 ? -scale : scale) * cells[k] / spreads[j] : 0;
                }
            }
        }
        IntStream.range(0, rows.length).forEach(label -> Vectors.scale(means[label], 1.0 / Math.max(1, rows[label])));
        return means;
    }

    /** Returns by how many times what chance would give the means differ, for labels that are some steps apart. */
    private static double excess(double[][] means, int[] rows, int steps) {
        double ratios = 0;
        int pairs = 0;
        for (int k = 0; k + steps < means.length; k++) {
            if (rows[k] > 0 && rows[k + steps] > 0) {
                double[] difference = means[k].clone();
                Vectors.add(difference, -1, means[k + steps]);
                ratios += Vectors.squaredNorm(difference) / (1.0 / rows[k] + 1.0 / rows[k + steps]);
                pairs++;
            }
        }
        return pairs == 0 ? 0 : ratios / pairs - 1;
    }
}
