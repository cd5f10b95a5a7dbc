package dev.surestep.models.internal.cells;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.NumberStyle;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One column of a table. Each cell is a number or a text, and each distinct text has a code. The column is immutable,
 * and a selection of its rows shares its storage.
 */
public final class Cells {
    private final String name;
    private final CellStore store;
    private final TextPool pool;

    /** The stored row behind each row; null for all of them. */
    private final int @Nullable [] chosen;

    /** How many rows have each code; null until that is first asked. */
    private volatile int @Nullable [] counts;

    Cells(String name, CellStore store, TextPool pool, int @Nullable [] chosen) {
        this.name = name;
        this.store = store;
        this.pool = pool;
        this.chosen = chosen;
    }

    /** Tells whether a result of {@link #cell} is a text. */
    public static boolean isText(double cell) {
        return Double.isNaN(cell);
    }

    /** Returns the code in a result of {@link #cell} that is a text. */
    public static int code(double cell) {
        return (int) Double.doubleToRawLongBits(cell);
    }

    public String name() {
        return name;
    }

    public int rows() {
        return chosen == null ? store.size() : chosen.length;
    }

    /** Returns a row's number, or a value for which {@link #isText} holds. */
    public double cell(int row) {
        return store.get(chosen == null ? row : chosen[row]);
    }

    /** Returns the number of codes. A selection need not use them all. */
    public int codes() {
        return pool.size();
    }

    public String text(int code) {
        return pool.text(code);
    }

    /** Returns a row's cell as text, with a number in its shortest spelling. */
    public String spelling(int row) {
        double cell = cell(row);
        return isText(cell) ? text(code(cell)) : Text.number(cell);
    }

    /** Returns how many rows have each code. The caller must not change the array. */
    public int[] counts() {
        int[] known = counts;
        if (known == null) {
            known = new int[codes()];
            for (int code = 0; chosen == null && code < known.length; code++) {
                known[code] = pool.count(code);
            }
            for (int row = 0; chosen != null && known.length > 0 && row < rows(); row++) {
                double cell = cell(row);
                if (isText(cell)) {
                    known[code(cell)]++;
                }
            }
            counts = known;
        }
        return known;
    }

    /** Returns the first row that has a code. */
    public int firstRow(int code) {
        return IntStream.range(0, rows())
                .filter(row -> isText(cell(row)) && code(cell(row)) == code)
                .findFirst()
                .orElseThrow();
    }

    /** Returns the column with each number turned into the text of its shortest spelling. */
    public Cells asText() {
        return Arrays.stream(counts()).sum() == rows() ? this : respelt(text -> text);
    }

    /** Returns a column of texts, each made from this one's {@link #spelling}. */
    public Cells respelt(UnaryOperator<String> change) {
        CellsBuilder texts = new CellsBuilder(name, NumberStyle.PLAIN, Integer.MAX_VALUE, List.of(), store.spill);
        for (int row = 0; row < rows(); row++) {
            texts.add(change.apply(spelling(row)));
        }
        return texts.build();
    }

    /** Marks the rows whose cell is a text with one of some codes. */
    public void mark(IntPredicate codes, BitSet rows) {
        BitSet chosenCodes = new BitSet();
        IntStream.range(0, codes())
                .filter(code -> counts()[code] > 0 && codes.test(code))
                .forEach(chosenCodes::set);
        for (int row = 0; !chosenCodes.isEmpty() && row < rows(); row++) {
            if (isText(cell(row)) && chosenCodes.get(code(cell(row)))) {
                rows.set(row);
            }
        }
    }

    /** Returns a function that selects rows from this column and others of its table, which then share one list of them. */
    public UnaryOperator<Cells> selector(int[] rows) {
        int[] before = chosen;
        int[] stored = before == null
                ? rows.clone()
                : Arrays.stream(rows).map(row -> before[row]).toArray();
        return column -> new Cells(column.name, column.store, column.pool, stored);
    }
}
