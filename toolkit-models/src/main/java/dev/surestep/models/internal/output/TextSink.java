package dev.surestep.models.internal.output;

import dev.surestep.core.internal.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes CSV with a header, or bare lines with tabs between their cells. */
public final class TextSink implements Sink {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

    private final Writer out;
    private final boolean isCsv;
    private final String lineEnd;
    private final StringBuilder lines = new StringBuilder();
    private int width;

    public TextSink(Writer out, boolean isCsv, String lineEnd) {
        this.out = out;
        this.isCsv = isCsv;
        this.lineEnd = lineEnd;
    }

    @Override
    public void begin(List<Column> columns) throws IOException {
        if (width == 0 && isCsv) {
            add(columns.stream().map(Column::name).toArray(String[]::new));
        }
        width = columns.size();
    }

    @Override
    public void add(String @Nullable [] cells) throws IOException {
        for (int j = 0; cells != null && j < cells.length; j++) {
            lines.append(j == 0 ? "" : isCsv ? "," : "\t").append(isCsv ? quoted(cells[j]) : Text.inOneLine(cells[j]));
        }
        // Readers of CSV pass over an empty line.
        lines.append(cells == null && isCsv ? ",".repeat(width - 1) : "").append(lineEnd);
        if (lines.length() > 1 << 16) {
            finish();
        }
    }

    @Override
    public void finish() throws IOException {
        out.append(lines).flush();
        lines.setLength(0);
    }

    private static String quoted(String text) {
        String inert = NUMBER.matcher(text).matches() ? text : Text.withoutFormulas(text);
        return inert.chars().anyMatch(c -> "\",;\t\r\n".indexOf(c) >= 0)
                ? '"' + inert.replace("\"", "\"\"") + '"'
                : inert;
    }
}
