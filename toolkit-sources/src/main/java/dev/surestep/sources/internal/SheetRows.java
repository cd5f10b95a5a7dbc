package dev.surestep.sources.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.Values;
import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.table.TextRows;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.channels.Channels;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** The rows of a sheet, from its first column that is in use. A formula counts as the value that was saved with it. */
final class SheetRows implements TextRows {
    /** This many rows show where a table begins and how wide it is. */
    private static final int SAMPLE = 200;

    private final String source;
    private final Iterator<org.dhatim.fastexcel.reader.Row> rows;
    private final boolean isFrom1904;
    private final char mark;
    private final Map<String, Display> displays = new HashMap<>();
    private final Deque<Row> sample = new ArrayDeque<>();
    private final int first;
    private final int width;
    private long line;

    private enum Display {
        NUMBER,
        DATE,
        DURATION
    }

    private SheetRows(String file, ReadableWorkbook book, Sheet sheet, char mark) throws IOException {
        source = book.getSheets().count() > 1 ? file + ", sheet " + Faults.quote(sheet.getName()) : file;
        rows = sheet.openStream().iterator();
        isFrom1904 = book.isDate1904();
        this.mark = mark;
        while (sample.size() < SAMPLE && rows.hasNext()) {
            sample.add(read());
        }
        first = sample.stream().flatMapToInt(SheetRows::used).min().orElse(0);
        width = sample.stream().flatMapToInt(SheetRows::used).max().orElse(-1) + 1;
    }

    private static IntStream used(Row row) {
        return IntStream.range(0, row.cells().length).filter(j -> !row.cells()[j].isEmpty());
    }

    static SheetRows open(Input input, @Nullable String name, char mark) {
        try {

            ReadableWorkbook book = new ReadableWorkbook(
                    Channels.newInputStream(input.channel().position(0)), new ReadingOptions(true, false));
            input.closeWith(book);
            return name == null
                    ? firstTable(input.name, book, mark)
                    : new SheetRows(input.name, book, find(input.name, book, name), mark);
        } catch (IOException | RuntimeException e) {
            throw damaged(input.name, e);
        }
    }

    private static Sheet find(String file, ReadableWorkbook book, String name) {
        List<Sheet> sheets = book.getSheets().toList();
        List<String> names = sheets.stream().map(Sheet::getName).toList();
        int found = new NameIndex(names).find(name);
        found = found < 0 && name.matches("[1-9]\\d{0,5}") && Integer.parseInt(name) <= names.size()
                ? Integer.parseInt(name) - 1
                : found;
        if (found < 0) {
            throw new BadInputException(
                    file + ": there is no sheet " + Faults.quote(name) + "; " + Text.suggest(name, names));
        }
        return sheets.get(found);
    }

    /** Passes over hidden sheets and those of a few notes. */
    private static SheetRows firstTable(String file, ReadableWorkbook book, char mark) throws IOException {
        List<Sheet> sheets = book.getSheets()
                .filter(sheet -> sheet.getVisibility() == null || sheet.getVisibility() == SheetVisibility.VISIBLE)
                .toList();
        List<SheetRows> tables = new ArrayList<>();
        List<String> names = new ArrayList<>();
        for (Sheet sheet : sheets) {
            SheetRows rows = new SheetRows(file, book, sheet, mark);
            if (rows.width > 0) {
                int at = rows.isTable()
                        ? (int) tables.stream().filter(SheetRows::isTable).count()
                        : tables.size();
                tables.add(at, rows);
                names.add(at, Faults.quote(sheet.getName()));
            }
        }
        if (tables.isEmpty()) {
            throw new BadInputException(file + ": there are no rows");
        }
        if (tables.size() > 1) {
            Faults.log()
                    .info(
                            "{}: the sheet is {}; {} chooses another, such as {}",
                            file,
                            names.get(0),
                            Hint.SHEET,
                            names.get(1));
        }
        return tables.get(0);
    }

    private boolean isTable() {
        return width - first > 1 && sample.size() > 2;
    }

    private static RuntimeException damaged(String place, Exception fault) {
        return fault instanceof BadInputException known
                ? known
                : new BadInputException(place + ": the workbook is damaged: " + fault.getMessage(), fault);
    }

    @Override
    public @Nullable Row next() {
        try {
            Row row = !sample.isEmpty() ? sample.removeFirst() : rows.hasNext() ? read() : null;
            if (row == null) {
                return null;
            }
            if (used(row).anyMatch(j -> j < first)) {
                return Row.faulty(row.line(), place(row.line()) + ": a cell lies to the left of the table");
            }
            return new Row(
                    row.line(),
                    IntStream.range(first, Math.max(width, row.cells().length))
                            .mapToObj(row::cell)
                            .toArray(String[]::new));
        } catch (RuntimeException e) {
            throw damaged(place(line + 1), e);
        }
    }

    private Row read() {
        org.dhatim.fastexcel.reader.Row row = rows.next();
        line = row.getRowNum();
        return new Row(
                line,
                IntStream.range(0, row.getCellCount())
                        .mapToObj(j -> row.getOptionalCell(j).map(this::text).orElse(""))
                        .toArray(String[]::new));
    }

    private String text(Cell cell) {
        if (!(cell.getValue() instanceof BigDecimal number)) {
            return Values.text(cell.getValue() == null ? cell.getRawValue() : cell.getValue());
        }
        String format = Objects.toString(cell.getDataFormatString(), "");
        int builtIn = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        double value = number.doubleValue();
        if (format.matches("0{2,}") && value % 1 == 0 && value >= 0) {
            // A postcode keeps its zeros in the format.
            return "0".repeat(Math.max(0, format.length() - Text.number(value).length())) + Text.number(value);
        }
        Display display = displays.computeIfAbsent(builtIn + format, key -> display(builtIn, format));
        if (display == Display.NUMBER || !(value >= 0 && value < 3e6)) {
            return Text.number(value).replace('.', mark);
        }
        Duration time = Duration.ofSeconds(Math.round(value * Duration.ofDays(1).toSeconds()));
        if (display == Display.DURATION) {
            return time.toString();
        }
        // Excel takes 1900 for a leap year.
        LocalDateTime moment = (isFrom1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, value < 60 ? 31 : 30))
                .atStartOfDay()
                .plus(time);
        return (value < 1 ? moment.toLocalTime() : value % 1 == 0 ? moment.toLocalDate() : moment).toString();
    }

    /** Tells by its format what a number stands for. ECMA-376 fixes the numbers of the built-in formats. */
    private static Display display(int builtIn, String format) {
        if (builtIn == 46 || format.matches("(?i).*\\[(h+|m+|s+)].*")) {
            return Display.DURATION;
        }
        boolean isBuiltIn = (builtIn >= 14 && builtIn <= 22)
                || (builtIn >= 27 && builtIn <= 36)
                || (builtIn >= 45 && builtIn <= 47)
                || (builtIn >= 50 && builtIn <= 58);
        return isBuiltIn
                        || format.replaceAll("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].", "")
                                .matches("(?i)[^#?]*(yy|[dmhs](?!\\w*[a-ce-gi-lnoqru-x]))[^#?]*")
                ? Display.DATE
                : Display.NUMBER;
    }

    @Override
    public String source() {
        return source;
    }

    @Override
    public LongFunction<String> places() {
        String start = source + ", row ";
        return row -> start + row;
    }

    @Override
    public char separator() {
        return 0;
    }
}
