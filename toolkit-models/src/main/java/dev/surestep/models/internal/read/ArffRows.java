package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.Blanks;
import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.input.LineFault;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.input.TextLines;
import dev.surestep.models.internal.read.table.Batches;
import dev.surestep.models.internal.read.table.TextBatches;
import dev.surestep.models.internal.read.table.TextRows;
import java.nio.charset.StandardCharsets;
import java.text.DateFormat;
import java.text.ParsePosition;
import java.text.SimpleDateFormat;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Calendar;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TimeZone;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The rows of Weka's ARFF, dense or sparse. The first is a header of the attributes' names, and {@code ?} is an empty cell. */
final class ArffRows implements TextRows {
    private static final Set<String> NUMBERS = Set.of("numeric", "real", "integer");

    private final Input input;
    private final ReadPlan plan;
    private final String source;
    private final TextLines lines;
    private final List<String> names = new ArrayList<>();
    private final Map<Integer, ColumnType> types = new HashMap<>();

    /** What a sparse row leaves out: zero, or an attribute's first value. */
    private final List<String> defaults = new ArrayList<>();

    /** The values and the patterns of dates that attributes declare. One is dropped once a cell has broken it. */
    private final Map<Integer, Set<String>> nominals = new HashMap<>();

    private final Map<Integer, DateFormat> patterns = new HashMap<>();

    private boolean hasRepeatedIndex;
    private boolean headerGiven;
    private String line = "";
    private long number;
    private int at;

    private ArffRows(Input input, ReadPlan plan) {
        this.input = input;
        this.plan = plan;
        source = input.name;
        lines = new TextLines(input);
    }

    /** Tells whether the first line that is no comment declares a relation. */
    static boolean isArff(byte[] head) {
        return new String(head, StandardCharsets.ISO_8859_1)
                .lines()
                .map(String::strip)
                .filter(text -> !text.isEmpty() && !text.startsWith("%"))
                .limit(1)
                .anyMatch(text -> text.regionMatches(true, 0, "@relation", 0, "@relation".length()));
    }

    static Batches open(Input input, ReadPlan plan) {
        ArffRows rows = new ArffRows(input, plan);
        try {
            rows.readDeclarations();
        } catch (LineFault fault) {
            throw fault.at(input.name, rows.number);
        }
        ReadPlan fixed = plan.copy();
        fixed.header = true;
        fixed.decimalMark = '.';
        return new TextBatches(rows, fixed);
    }

    @Override
    public double progress() {
        return input.progress();
    }

    @Override
    public String source() {
        return source;
    }

    @Override
    public LongFunction<String> places() {
        return Faults.places(source);
    }

    @Override
    public char separator() {
        return 0;
    }

    @Override
    public Map<Integer, ColumnType> declaredTypes() {
        return types;
    }

    @Override
    public @Nullable Row next() {
        if (!headerGiven) {
            headerGiven = true;
            return new Row(number, names.toArray(String[]::new));
        }
        if (!nextLine()) {
            return null;
        }
        try {
            String[] cells = take('{') ? sparseCells() : denseCells();
            take(',');
            double weight = take('{') ? Decimals.parse(word("}"), '.') : 1;
            if (!(weight >= 0 && Double.isFinite(weight))) {
                throw fault("the weight in braces is not a number of 0 or more");
            }
            for (int j = 0; cells.length == names.size() && j < cells.length; j++) {
                cells[j] = cells[j].isEmpty() ? "" : asDeclared(j, cells[j]);
            }
            return new Row(number, cells, weight, "");
        } catch (LineFault fault) {
            return Row.faulty(number, fault.in(source, number));
        }
    }

    /** Returns a date in ISO's spelling, and any other cell as it is. */
    private String asDeclared(int column, String cell) {
        if (nominals.containsKey(column) && !nominals.get(column).contains(cell)) {
            nominals.remove(column);
            warn(column, Faults.quote(cell) + " is not among the declared values; it counts as a category");
        }
        DateFormat pattern = patterns.get(column);
        if (pattern == null) {
            return cell;
        }
        ParsePosition end = new ParsePosition(0);
        if (pattern.parse(cell, end) == null || end.getIndex() < cell.length()) {
            patterns.remove(column);
            warn(
                    column,
                    Faults.quote(cell)
                            + " does not follow the declared pattern, so from here on the spelling is guessed");
            return cell;
        }
        Calendar clock = pattern.getCalendar();
        return LocalDateTime.of(
                        clock.get(Calendar.YEAR),
                        clock.get(Calendar.MONTH) + 1,
                        clock.get(Calendar.DAY_OF_MONTH),
                        clock.get(Calendar.HOUR_OF_DAY),
                        clock.get(Calendar.MINUTE),
                        clock.get(Calendar.SECOND))
                .toString();
    }

    private void warn(int column, String warning) {
        Faults.log().warn("{}: {}", Faults.place(place(number), names.get(column)), warning);
    }

    private void readDeclarations() {
        while (nextLine()) {
            String keyword = word(" \t").toLowerCase(Locale.ROOT);
            if (keyword.equals("@data") && !names.isEmpty()) {
                return;
            } else if (keyword.equals("@attribute")) {
                names.add(word(" \t{"));
                readType();
            } else if (!keyword.startsWith("@") || keyword.equals("@data")) {
                throw fault("an @attribute is expected here");
            }
        }
        throw new BadInputException(source + ": the ARFF file has no @data line");
    }

    private void readType() {
        if (take('{')) {
            types.put(names.size() - 1, ColumnType.CATEGORY);
            int start = at;
            List<String> values = words(line.indexOf(',') < 0 ? " \t}" : ",}");
            defaults.add(values.get(0));
            at = start;
            values.addAll(words(", \t}"));
            nominals.put(names.size() - 1, new HashSet<>(values));
            return;
        }
        String type = word(" \t[").toLowerCase(Locale.ROOT);
        if (NUMBERS.contains(type)) {
            types.put(names.size() - 1, ColumnType.NUMBER);
        } else if (type.equals("date") && !isAtEnd() && !plan.hasEarlyRules()) {
            readPattern(word("%"));
        } else if (!type.equals("string") && !type.equals("date")) {
            throw fault("attributes of type " + Faults.quote(type) + " are not read");
        }
        defaults.add(NUMBERS.contains(type) ? "0" : "");
    }

    /** Weka's patterns are those of {@link SimpleDateFormat}. */
    private void readPattern(String text) {
        try {
            SimpleDateFormat pattern = new SimpleDateFormat(text, Locale.ENGLISH);
            pattern.setTimeZone(TimeZone.getTimeZone("UTC"));
            pattern.setLenient(false);
            if (plan.dates.firstYear() != null) {
                pattern.set2DigitYearStart(Date.from(LocalDate.of(plan.dates.firstYear(), 1, 1)
                        .atStartOfDay()
                        .toInstant(ZoneOffset.UTC)));
            }
            patterns.put(names.size() - 1, pattern);
            types.put(names.size() - 1, ColumnType.DATE);
        } catch (IllegalArgumentException e) {
            throw fault(Faults.quote(text) + " is not a pattern of dates");
        }
    }

    /** Weka also takes blanks for a separator, which some files rely on. Others have blanks in values without quotes. */
    private String[] denseCells() {
        int start = at;
        List<String> cells = words(",\t%{");
        if (cells.size() < names.size()) {
            int end = at;
            at = start;
            List<String> finer = words(", \t%{");
            cells = finer.size() == names.size() || line.indexOf(',') < 0 ? finer : cells;
            at = Math.max(at, end);
        }
        return cells.toArray(String[]::new);
    }

    /** Reads words up to the end of the line or a brace. */
    private List<String> words(String stops) {
        List<String> words = new ArrayList<>();
        do {
            words.add(word(stops));
            take(',');
        } while (!isAtEnd() && line.charAt(at) != '{' && !(line.charAt(at) == '}' && stops.contains("}")));
        return words;
    }

    private String[] sparseCells() {
        String[] cells = defaults.toArray(String[]::new);
        BitSet given = new BitSet();
        while (!take('}')) {
            if (isAtEnd()) {
                throw fault("the sparse row has no closing brace");
            }
            String index = word(" \t,}");
            double position = Decimals.parse(index, '.');
            if (!(position >= 0 && position < cells.length && position == Math.rint(position))) {
                throw fault(Faults.quote(index) + " is not the index of an attribute, from 0 to " + (cells.length - 1));
            }
            if (given.get((int) position) && !hasRepeatedIndex) {
                hasRepeatedIndex = true;
                warn((int) position, "the row gives index " + index + " twice; the last value counts");
            }
            given.set((int) position);
            cells[(int) position] = word(line.indexOf(',') < 0 ? " \t}" : ",}");
            take(',');
        }
        return cells;
    }

    /** Reads a quoted text, or else up to one of some characters. */
    private String word(String stops) {
        char quote = take('\'') ? '\'' : take('"') ? '"' : 0;
        if (quote == 0) {
            int from = at;
            while (at < line.length() && stops.indexOf(line.charAt(at)) < 0) {
                at++;
            }
            String word = Blanks.trim(line.substring(from, at));
            return word.equals("?") ? "" : word;
        }
        StringBuilder word = new StringBuilder();
        for (; at < line.length() && line.charAt(at) != quote; at++) {
            boolean escaped = line.charAt(at) == '\\' && at + 1 < line.length();
            char next = line.charAt(escaped ? ++at : at);
            word.append(escaped && "nrt".indexOf(next) >= 0 ? "\n\r\t".charAt("nrt".indexOf(next)) : next);
        }
        if (at++ == line.length()) {
            throw fault("a quote is never closed");
        }
        return Blanks.trim(word.toString());
    }

    private boolean take(char wanted) {
        boolean found = !isAtEnd() && line.charAt(at) == wanted;
        at += found ? 1 : 0;
        return found;
    }

    /** Passes over blanks, and tells whether nothing but a comment is left. */
    private boolean isAtEnd() {
        while (at < line.length() && Blanks.isBlank(line.charAt(at))) {
            at++;
        }
        return at == line.length() || line.charAt(at) == '%';
    }

    private boolean nextLine() {
        do {
            number = lines.number();
            String next = lines.next();
            if (next == null) {
                return false;
            }
            line = next;
            at = 0;
        } while (isAtEnd());
        return true;
    }

    private static LineFault fault(String cause) {
        return new LineFault(0, cause);
    }
}
