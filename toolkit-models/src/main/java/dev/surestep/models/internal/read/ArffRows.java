package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.Blanks;
import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Table;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The rows of Weka's ARFF, dense or sparse. The first is a header of the attributes' names, and {@code ?} is an empty cell. */
final class ArffRows implements TextRows {
    private static final Set<String> NUMBERS = Set.of("numeric", "real", "integer");

    private final String source;
    private final TextLines lines;
    private final List<String> names = new ArrayList<>();
    private final Map<Integer, ColumnType> types = new HashMap<>();

    /** What a sparse row leaves out: zero, or an attribute's first value. */
    private final List<String> defaults = new ArrayList<>();

    private boolean headerGiven;
    private String line = "";
    private long number;
    private int at;

    private ArffRows(Input input) {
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

    static Table read(Input input, ReadPlan plan) {
        ArffRows rows = new ArffRows(input);
        rows.readDeclarations();
        ReadPlan fixed = plan.copy();
        fixed.header = true;
        fixed.decimalMark = '.';
        return TableReader.read(rows, fixed, input::progress);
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
        String[] cells = take('{') ? sparseCells() : denseCells();
        take(',');
        if (take('{')) {
            throw fault(
                    "weights in braces are not read; make them an attribute, and name it with ReadOptions.withWeightColumn");
        }
        return new Row(number, cells);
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
            defaults.add(word(",}"));
            return;
        }
        String type = word(" \t[").toLowerCase(Locale.ROOT);
        if (NUMBERS.contains(type)) {
            types.put(names.size() - 1, ColumnType.NUMBER);
        } else if (!type.equals("string") && !type.equals("date")) {
            throw fault("attributes of type " + Faults.quote(type) + " are not read");
        }
        defaults.add(NUMBERS.contains(type) ? "0" : "");
    }

    private String[] denseCells() {
        // Weka also takes blanks for a separator, which some files rely on.
        String stops = line.indexOf(',') < 0 ? " \t%" : ",\t%";
        List<String> cells = new ArrayList<>();
        do {
            cells.add(word(stops));
            take(',');
        } while (!isAtEnd() && line.charAt(at) != '{');
        return cells.toArray(String[]::new);
    }

    private String[] sparseCells() {
        String[] cells = defaults.toArray(String[]::new);
        while (!take('}')) {
            if (isAtEnd()) {
                throw fault("the sparse row has no closing brace");
            }
            String index = word(" \t,}");
            double position = Decimals.parse(index, '.');
            if (!(position >= 0 && position < cells.length && position == Math.rint(position))) {
                throw fault(Faults.quote(index) + " is not the index of an attribute, from 0 to " + (cells.length - 1));
            }
            cells[(int) position] = word(",}");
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

    private BadInputException fault(String cause) {
        return new BadInputException(place(number) + ": " + cause);
    }
}
