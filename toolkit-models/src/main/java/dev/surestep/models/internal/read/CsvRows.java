package dev.surestep.models.internal.read;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.input.LineFault;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.input.TextLines;
import dev.surestep.models.internal.read.table.CellBatch;
import dev.surestep.models.internal.read.table.Headings;
import dev.surestep.models.internal.read.table.TextRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.ListIterator;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The rows of delimited text, whose separator is worked out from the first lines. */
final class CsvRows implements TextRows {
    /** In order of preference: a comma also turns up inside the cells of the others. */
    private static final String SEPARATORS = "\t;|,";

    private static final int SAMPLE_LINES = 200;
    private static final int SAMPLE_CHARACTERS = 1 << 20;

    /** Parts nothing, for a file of one column. */
    private static final char NO_SEPARATOR = '\u001f';

    private final Input input;
    private final String source;
    private final TextLines lines;
    private final List<String> sample = new ArrayList<>();
    private final char separator;
    private final CsvSplitter splitter;

    /**
     * How well a separator fits the sample.
     *
     * @param regular the share of rows that have the usual width; 0 for one column
     * @param numeric the share of their cells that are numbers
     */
    private record Fit(double regular, double numeric) {
        double score() {
            return regular + numeric;
        }
    }

    CsvRows(Input input, ReadPlan plan) {
        this.input = input;
        Character given = plan.separator;
        source = input.name;
        lines = new TextLines(input);
        for (int characters = 0;
                sample.size() < SAMPLE_LINES && (characters < SAMPLE_CHARACTERS || sample.size() < 5); ) {
            String line = lines.next();
            if (line == null) {
                break;
            }
            sample.add(line);
            characters += line.length();
        }
        // Excel's way to declare the separator.
        String declared = sample.get(0).replace("\"", "");
        if (declared.length() == "sep=;".length()
                && declared.toLowerCase(Locale.ROOT).startsWith("sep=")) {
            sample.remove(0);
            separator = given != null ? given : declared.charAt(4);
        } else {
            separator = given != null ? given : isOneColumn(plan) ? NO_SEPARATOR : likeliestSeparator();
        }
        lines.putBack(sample);
        splitter = new CsvSplitter(separator, lines::next, lines::putBack);
    }

    @Override
    public String source() {
        return source;
    }

    @Override
    public @Nullable Row next() {
        long line = lines.number();
        try {
            String[] cells = splitter.next();
            return cells == null ? null : new Row(line, cells);
        } catch (LineFault fault) {
            return Row.faulty(line, fault.in(source, line));
        }
    }

    @Override
    public Consumer<CellBatch> plainRows(Headings headings) {
        return separator < 0x80 ? new PlainLines(lines, separator, headings)::addTo : batch -> {};
    }

    @Override
    public LongFunction<String> places() {
        return Faults.places(source);
    }

    @Override
    public char separator() {
        return separator == NO_SEPARATOR ? 0 : separator;
    }

    @Override
    public double progress() {
        return input.progress();
    }

    /** For a model of one column of text, a file may have just that, with or without its heading. Its spaces and commas are then text. */
    private boolean isOneColumn(ReadPlan plan) {
        if (!(plan.schema instanceof Schema.Named model)
                || model.fields().size() > 1
                || model.fields().get(0).type() == ColumnType.NUMBER) {
            return false;
        }
        NameIndex name = new NameIndex(List.of(model.fields().get(0).name()));
        return name.find(sample.get(0).replace("\"", "")) == 0
                || (SEPARATORS.chars().allMatch(other -> fit((char) other).regular < 0.9)
                        && Arrays.stream(sample.get(0).split("[ \",]")).allMatch(word -> name.find(word) < 0)
                        && fit(' ').numeric < 0.3);
    }

    private char likeliestSeparator() {
        char best = ',';
        Fit bestFit = new Fit(0, 0);
        for (int i = 0; i < SEPARATORS.length(); i++) {
            Fit fit = fit(SEPARATORS.charAt(i));
            if (fit.score() > bestFit.score()) {
                best = SEPARATORS.charAt(i);
                bestFit = fit;
            }
        }
        // Spaces also part the words of a text, so they must do clearly better, unless they line up numbers as tabs do.
        Fit spaces = fit(' ');
        boolean aligned = best == '\t'
                && spaces.numeric > 0.5
                && spaces.regular >= bestFit.regular
                && spaces.score() > bestFit.score() + (spaces.regular > bestFit.regular ? 0 : 0.25);
        return aligned || spaces.score() > 2 * bestFit.score() ? ' ' : best;
    }

    private Fit fit(char candidate) {
        List<Row> rows = new ArrayList<>();
        ListIterator<String> unread = sample.listIterator();
        CsvSplitter trial = new CsvSplitter(
                candidate,
                () -> unread.hasNext() ? unread.next() : null,
                taken -> taken.forEach(line -> unread.previous()));
        while (unread.hasNext()) {
            try {
                Row row = new Row(0, Objects.requireNonNull(trial.next()));
                if (row.usedWidth() > 0 && !row.cell(0).startsWith("#")) {
                    rows.add(row);
                }
            } catch (LineFault fault) {
                rows.add(new Row(0, new String[] {"faulty"}));
            }
        }
        int width = Headings.usualWidth(rows);
        if (width < 2) {
            return new Fit(0, 0);
        }
        List<Row> usual =
                rows.stream().filter(row -> row.cells().length == width).toList();
        int judged = Math.min(width, Headings.JUDGED_COLUMNS);
        double numbers = usual.stream()
                .flatMap(row -> Arrays.stream(row.cells(), 0, judged))
                .filter(NumberStyle::looksNumeric)
                .count();
        return new Fit((double) usual.size() / rows.size(), numbers / judged / usual.size());
    }
}
