package dev.surestep.models.internal.read.table;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Blanks;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.features.CategoryField;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.TextRows.Row;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a table's data starts and what its columns are called, worked out from its first rows.
 *
 * @param header the row of headings, if there is one
 * @param names a distinct name for each column: its heading or, without one, {@code column 3}
 * @param data the rows of the sample that follow the titles and the header
 */
public record Headings(@Nullable Row header, List<String> names, List<Row> data) {
    /** This many columns tell as much about a row as all of a wide table. */
    public static final int JUDGED_COLUMNS = 500;

    /** Finds the headings of a sample that has no empty rows. */
    static Headings of(List<Row> sample, TextRows rows, ReadPlan plan) {
        Set<String> known = knownNames(plan);
        int start = rows.declaredTypes().isEmpty() ? start(sample, known) : 0;
        List<Row> below = sample.subList(start + 1, sample.size());
        Row first = withRowNames(sample.get(start), below);
        boolean headed = plan.header != null
                ? plan.header
                : hasKnownName(first, below, known) || isHeader(first, below, rows, plan);
        if (start > 0) {
            Faults.log().info("{}: the table starts here, below a title", rows.place(first.line()));
        }
        List<Row> data = headed ? below : sample.subList(start, sample.size());
        int widest = headed ? first.cells().length : usualWidth(data);
        int width = Math.min(
                widest,
                Stream.concat(Stream.of(first), below.stream())
                        .mapToInt(Row::usedWidth)
                        .max()
                        .orElse(0));
        return new Headings(headed ? first : null, distinct(width, j -> headed ? heading(first, j) : ""), data);
    }

    /** Returns the headings of a source that names its columns itself. */
    static Headings given(List<String> names, List<Row> sample) {
        Row header = new Row(0, names.stream().map(Blanks::trim).toArray(String[]::new));
        return new Headings(header, distinct(names.size(), header::cell), sample);
    }

    /** Returns these headings after some more columns, each of which has one cell in all rows. */
    public Headings after(List<String> leading, List<String> cells) {
        BiFunction<List<String>, Row, Row> joined = (first, row) -> new Row(
                row.line(),
                Stream.concat(first.stream(), Arrays.stream(row.cells())).toArray(String[]::new));
        return new Headings(
                header == null ? null : joined.apply(leading, header),
                Stream.concat(leading.stream(), names.stream()).toList(),
                data.stream().map(row -> joined.apply(cells, row)).toList());
    }

    private static List<String> distinct(int width, IntFunction<String> headings) {
        Set<String> names = new LinkedHashSet<>();
        for (int j = 0; j < width; j++) {
            String heading = headings.apply(j);
            String name = heading.isEmpty() ? unnamed(j) : heading;
            while (!names.add(name)) {
                name += " (" + unnamed(j) + ")";
            }
        }
        return List.copyOf(names);
    }

    /** Tells whether a row is the header again, as joining files leaves it. A header of numbers could be data. */
    boolean isRepeatedHeader(Row row) {
        return header != null
                && Arrays.equals(row.cells(), header.cells())
                && !Arrays.stream(row.cells()).allMatch(NumberStyle::looksNumeric);
    }

    /** Tells whether a row fills a column that the header pads with an empty heading, as spreadsheets do for stray cells. */
    boolean hasStrayCell(Row row) {
        return header != null
                && row.usedWidth() > names.size()
                && row.cells().length == header.cells().length
                && data.get(0).cells().length == header.cells().length;
    }

    static String unnamed(int column) {
        return "column " + (column + 1);
    }

    /** Returns the commonest number of cells, and of two as common the larger. */
    public static int usualWidth(List<Row> rows) {
        Map<Integer, Long> counts =
                rows.stream().collect(Collectors.groupingBy(row -> row.cells().length, Collectors.counting()));
        return counts.entrySet().stream()
                .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey)
                .orElse(0);
    }

    /** R's write.table leaves out the heading of the rows' names, so its header is one cell short. */
    private static Row withRowNames(Row first, List<Row> below) {
        int width = first.cells().length + 1;
        boolean isShort = below.size() > 1
                && first.filled() == width - 1
                && Arrays.stream(first.cells()).noneMatch(NumberStyle::looksNumeric)
                && below.stream().allMatch(row -> row.usedWidth() == width && row.cells().length == width)
                && below.stream().map(row -> row.cell(0)).distinct().count() == below.size();
        return isShort
                ? new Row(
                        first.line(),
                        Stream.concat(Stream.of(""), Arrays.stream(first.cells()))
                                .toArray(String[]::new))
                : first;
    }

    /** NumPy writes the header as a comment. */
    private static String heading(Row header, int column) {
        String cell = header.cell(column);
        return column == 0 && cell.startsWith("# ") ? Blanks.trim(cell.substring(1)) : cell;
    }

    /** Skips titles: rows that fill at most half of the columns and are not numbers, or that give way to a header. */
    private static int start(List<Row> sample, Set<String> known) {
        int usual = sample.stream().mapToInt(Row::filled).sorted().toArray()[sample.size() / 2];
        for (int start = 0; start < sample.size() - 1; start++) {
            Row row = sample.get(start);
            Row next = sample.get(start + 1);
            List<Row> below = sample.subList(start + 2, sample.size());
            long numbers =
                    Arrays.stream(row.cells()).filter(NumberStyle::looksNumeric).count();
            if (2 * numbers > row.filled() && (row.filled() > 1 || row.cells().length >= usual)) {
                return start;
            }
            boolean comment = row.cell(0).startsWith("#") && row.cells().length != next.cells().length;
            boolean sparse = 2 * row.filled() <= usual && !hasKnownName(row, below, known);
            Votes votes = Votes.of(next, below);
            boolean nextIsNamed = votes.words >= votes.numbers && hasKnownName(next, below, known);
            boolean givesWay = nextIsNamed
                    ? !hasKnownName(row, below, known) || row.filled() < next.filled()
                    : (row.filled() < next.filled() || next.line() > row.line() + 1) && votes.allWords();
            if (!comment && !sparse && !givesWay) {
                return start;
            }
        }
        return sample.size() - 1;
    }

    private static boolean isHeader(Row first, List<Row> below, TextRows rows, ReadPlan plan) {

        Votes votes = Votes.of(first, below);
        boolean counts = first.cells().length > 3
                && IntStream.range(0, first.cells().length)
                        .allMatch(j -> first.cell(j).equals(Integer.toString(j)));
        if (below.isEmpty()) {
            return plan.schema == null && Arrays.stream(first.cells()).noneMatch(NumberStyle::looksNumeric);
        } else if (votes.words > votes.numbers) {
            return true;
        } else if (votes.words == 0 && votes.numbers > 0 && !counts) {
            return false;
        } else if (votes.words + votes.numbers == 0) {
            if (plan.schema instanceof Schema.Named) {
                return false;
            }
            // In a table of text, the cells of a row recur below it, and headings do not.
            long recurring = IntStream.range(0, first.cells().length)
                    .filter(j -> recurs(first, j, below))
                    .count();
            long repeating = IntStream.range(0, first.cells().length)
                    .filter(j -> 2
                                    * below.stream()
                                            .map(row -> row.cell(j))
                                            .distinct()
                                            .count()
                            <= below.size())
                    .count();
            if (recurring == 0 || 2 * recurring > Math.min(repeating, first.filled())) {
                return recurring == 0;
            }
        }
        throw new BadInputException(rows.place(first.line()) + ": this may be a header or a row of data"
                + votes.firstWord + "; say which with " + Hint.HEADER + " or " + Hint.NO_HEADER);
    }

    /** Returns the folded names of the label and of the model's columns, without those that are also a category. */
    private static Set<String> knownNames(ReadPlan plan) {
        Set<String> known = new HashSet<>(Roles.LABEL_NAMES);
        if (plan.label != null && !NumberStyle.looksNumeric(plan.label)) {
            known.add(NameIndex.fold(plan.label));
        }
        if (plan.schema instanceof Schema.Named named) {
            named.fields().forEach(field -> known.add(NameIndex.fold(field.name())));
            for (Field field : named.fields()) {
                if (field instanceof CategoryField text) {
                    text.categories().names().forEach(category -> known.remove(NameIndex.fold(category)));
                }
            }
        }
        return known;
    }

    private static boolean hasKnownName(Row row, List<Row> below, Set<String> known) {
        return IntStream.range(0, row.cells().length)
                .anyMatch(j -> known.contains(NameIndex.fold(row.cell(j)))
                        && !NumberStyle.looksNumeric(row.cell(j))
                        && !recurs(row, j, below));
    }

    private static boolean recurs(Row row, int column, List<Row> below) {
        // A copy of the whole row is a header repeated by joining files.
        return !row.cell(column).isEmpty()
                && below.stream()
                        .anyMatch(other -> other.cell(column).equals(row.cell(column))
                                && !Arrays.equals(other.cells(), row.cells()));
    }

    /** What a row holds in the columns that are numbers below it. */
    private record Votes(int words, int numbers, String firstWord) {
        private static final int ROWS = 25;

        static Votes of(Row row, List<Row> below) {
            List<Row> rows = below.subList(0, Math.min(ROWS, below.size()));
            int words = 0;
            int numbers = 0;
            String firstWord = "";
            for (int j = 0; j < Math.min(row.cells().length, JUDGED_COLUMNS); j++) {
                String cell = row.cell(j);
                if (Missing.isValue(cell) || !isNumeric(rows, j)) {
                    continue;
                }
                if (NumberStyle.looksNumeric(cell)) {
                    numbers++;
                } else if (words++ == 0) {
                    firstWord = ", as " + Faults.quote(cell) + " in " + unnamed(j) + " is not a number";
                }
            }
            return new Votes(words, numbers, firstWord);
        }

        private static boolean isNumeric(List<Row> rows, int column) {
            return 2
                            * rows.stream()
                                    .filter(row -> NumberStyle.looksNumeric(row.cell(column)))
                                    .count()
                    > rows.size();
        }

        boolean allWords() {
            return words > 0 && numbers == 0;
        }
    }
}
