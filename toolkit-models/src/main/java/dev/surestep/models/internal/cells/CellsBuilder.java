package dev.surestep.models.internal.cells;

import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.storage.Spill;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** Parses the cells of one column, in order. One thread at a time may use it. */
public final class CellsBuilder {
    private final String name;
    private final NumberStyle style;
    private final int verbatimTexts;
    private final byte[][] missingMarks;
    private final double[] missingNumbers;
    private final CellStore store;
    private final TextPool pool;

    /**
     * Starts a column.
     *
     * @param verbatimTexts until there are this many distinct texts, numbers too are kept as they are spelt
     * @param missingMarks the cells to take as empty
     */
    public CellsBuilder(String name, NumberStyle style, int verbatimTexts, List<String> missingMarks, Spill spill) {
        store = new CellStore(spill);
        pool = new TextPool(spill);
        missingNumbers = new double[missingMarks.size()];
        Arrays.setAll(missingNumbers, i -> style.parse(missingMarks.get(i)));
        this.name = name;
        this.style = style;
        this.verbatimTexts = verbatimTexts;
        this.missingMarks = missingMarks.stream()
                .map(mark -> mark.getBytes(StandardCharsets.UTF_8))
                .toArray(byte[][]::new);
    }

    /** Adds a trimmed cell in UTF-8. */
    public void add(byte[] text, int from, int to) {
        for (byte[] mark : missingMarks) {
            if (Arrays.equals(mark, 0, mark.length, text, from, to)) {
                addText(text, from, from);
                return;
            }
        }
        if (pool.size() < verbatimTexts || from == to || !addNumber(text, from, to)) {
            addText(text, from, to);
        }
    }

    public void add(String cell) {
        byte[] text = cell.getBytes(StandardCharsets.UTF_8);
        add(text, 0, text.length);
    }

    public String name() {
        return name;
    }

    /** Adds a number, of which NaN is a gap. */
    public void add(double number) {
        boolean missing = Double.isNaN(number);
        for (double mark : missingNumbers) {
            missing |= number == mark;
        }
        if (missing || Double.isInfinite(number)) {
            add(missing ? "" : Double.toString(number));
        } else {
            store.addNumber(number + 0.0);
        }
    }

    /** Adds an exact number, which keeps its spelling where that matters. */
    public void add(BigDecimal number) {
        if (pool.size() < verbatimTexts
                && Arrays.stream(missingNumbers).noneMatch(mark -> mark == number.doubleValue())) {
            add(number.toPlainString().replace('.', style.mark()));
        } else {
            add(number.doubleValue());
        }
    }

    public Cells build() {
        pool.seal();
        return new Cells(name, store, pool, null);
    }

    private void addText(byte[] text, int from, int to) {
        store.addCode(pool.add(text, from, to));
    }

    /** Short decimals, which most cells are, need no arithmetic on doubles. */
    private boolean addNumber(byte[] text, int from, int to) {
        int start = text[from] == '-' ? from + 1 : from;
        int digits = 0;
        int markAt = -1;
        int at = start;
        for (; at < to; at++) {
            if (Decimals.isDigit(text[at])) {
                digits = digits * 10 + (text[at] - '0');
            } else if (text[at] == style.mark() && markAt < 0) {
                markAt = at;
            } else {
                break;
            }
        }
        int count = at - start - (markAt < 0 ? 0 : 1);
        if (at == to && text[from] == '0' && markAt < 0 && count > 1) {
            // Zeros in front may show a code, so the spelling is kept.
            return false;
        }
        if (at == to && count > 0 && count <= CellStore.PACKED_DIGITS) {
            store.addDecimal(start > from ? -digits : digits, markAt < 0 ? 0 : to - markAt - 1);
            return true;
        }
        if (at == from && text[at] > '9') {
            return false;
        }
        double value = Decimals.parse(text, from, to, style.mark());
        if (Double.isNaN(value) && mayBeGrouped(text, at, to)) {
            value = style.parse(new String(text, from, to - from, StandardCharsets.UTF_8));
        }
        if (Double.isFinite(value)) {
            store.addNumber(value);
        }
        return Double.isFinite(value);
    }

    /** Rules out dates, times and most words, which are not worth the slow reading of grouped or foreign digits. */
    private static boolean mayBeGrouped(byte[] text, int from, int to) {
        for (int at = from; at < to; at++) {
            if (text[at] == '-' || text[at] == '/' || text[at] > '9') {
                return text[from] < 0;
            }
        }
        return true;
    }
}
