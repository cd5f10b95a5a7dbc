package dev.surestep.models.internal.read;

import dev.surestep.models.internal.data.Faults;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The rows of delimited text, whose separator is worked out from the first lines. */
final class CsvRows implements Rows {
    /** In order of preference: a comma or space also turns up inside the cells of the others. */
    private static final String SEPARATORS = "\t;|, ";

    private static final int SAMPLE_LINES = 200;
    private static final int SAMPLE_CHARACTERS = 1 << 20;

    private final Input input;
    private final Blocks blocks;
    private final Blocks.Block block = new Blocks.Block();
    private final Deque<String> sample = new ArrayDeque<>();
    private final char separator;
    private final CsvSplitter splitter;
    private int at;
    private long linesRead;

    CsvRows(Input input, @Nullable Character given) {
        this.input = input;
        blocks = new Blocks(input);
        for (int characters = 0;
                sample.size() < SAMPLE_LINES && (characters < SAMPLE_CHARACTERS || sample.size() < 5); ) {
            String line = readLine();
            if (line == null) {
                break;
            }
            sample.add(line);
            characters += line.length();
        }
        // Excel's way to declare the separator.
        String declared = sample.getFirst().replace("\"", "");
        if (declared.length() == "sep=;".length()
                && declared.toLowerCase(Locale.ROOT).startsWith("sep=")) {
            sample.removeFirst();
            separator = given != null ? given : declared.charAt(4);
        } else {
            separator = given != null ? given : likeliestSeparator();
        }
        splitter = new CsvSplitter(separator, () -> sample.isEmpty() ? readLine() : sample.removeFirst());
    }

    @Override
    public String source() {
        return input.name;
    }

    @Override
    public @Nullable Row next() {
        long line = linesRead - sample.size() + 1;
        try {
            String[] cells = splitter.next();
            return cells == null ? null : new Row(line, cells);
        } catch (LineFault fault) {
            throw fault.at(input.name, line);
        }
    }

    @Override
    public String place(long line) {
        return Faults.place(input.name, line);
    }

    @Override
    public char separator() {
        return separator;
    }

    private @Nullable String readLine() {
        try {
            if (at == block.length) {
                if (!blocks.next(block)) {
                    return null;
                }
                at = 0;
            }
        } catch (LineFault fault) {
            throw fault.at(input.name, linesRead + 1);
        }
        int end = at;
        for (; !Blocks.isLineEnd(block.bytes[end]); end++) {
            if (block.bytes[end] == 0) {
                throw new LineFault(0, LineFault.ZERO_BYTE).at(input.name, linesRead + 1);
            }
        }
        String line = input.decode(block.bytes, at, end);
        at = Blocks.nextLine(block.bytes, end, block.length);
        linesRead++;
        return line;
    }

    private char likeliestSeparator() {
        char best = ',';
        double bestScore = 0;
        for (int i = 0; i < SEPARATORS.length(); i++) {
            char candidate = SEPARATORS.charAt(i);
            double score = score(candidate);
            if (score > bestScore) {
                best = candidate;
                bestScore = score;
            }
        }
        return best;
    }

    /** Adds the share of rows that have the usual width to the share of cells that are numbers; 0 for one column. */
    private double score(char candidate) {
        List<Row> rows = new ArrayList<>();
        Iterator<String> lines = sample.iterator();
        CsvSplitter trial = new CsvSplitter(candidate, () -> lines.hasNext() ? lines.next() : null);
        while (lines.hasNext()) {
            try {
                Row row = new Row(0, Objects.requireNonNull(trial.next()));
                if (row.usedWidth() > 0 && !row.cell(0).startsWith("#")) {
                    rows.add(row);
                }
            } catch (LineFault fault) {
                rows.add(new Row(0, new String[] {"faulty"}));
            }
        }
        int width = Layout.usualWidth(rows);
        if (width < 2) {
            return 0;
        }
        List<Row> usual =
                rows.stream().filter(row -> row.cells().length == width).toList();
        int judged = Math.min(width, Layout.JUDGED_COLUMNS);
        double numbers = usual.stream()
                .flatMap(row -> Arrays.stream(row.cells(), 0, judged))
                .filter(NumberStyle::looksNumeric)
                .count();
        // Spaces also part the words of a text, so they must do clearly better than any other candidate.
        double score = (double) usual.size() / rows.size() + numbers / judged / usual.size();
        return candidate == ' ' ? score / 2 : score;
    }
}
