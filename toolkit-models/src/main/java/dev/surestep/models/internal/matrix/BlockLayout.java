package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.RandomOrder;
import dev.surestep.models.internal.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the columns of a tall matrix into blocks, if a few of its rows show that products would gain: adjacent indicators become
 * category codes, many filled columns a dense block, and the rest stays sparse.
 */
final class BlockLayout {
    private static final int SAMPLE = 256;
    private static final int LEAST_ROWS = 2000;

    /** Looking at a column costs little only beside this many entries in it, times the fits. */
    private static final int LEAST_WORK = 10_000;

    private static final int MOST_COLUMNS = 1000;

    /** The most columns behind one code, whose pattern is a bit mask. */
    private static final int BITS = 10;

    /** What sorting costs, as a share of one fit, and the least share that it must save. */
    private static final double SORTING = 0.55;

    private static final double LEAST_SAVING = 0.15;

    /** A dense block needs this many columns, and this many cells to start ND4J for. */
    private static final int LEAST_DENSE_COLUMNS = 16;

    private static final long LEAST_DENSE_CELLS = 2_000_000;

    private final Matrix matrix;
    private final int width;

    /** For each column, the sampled rows in which it is not zero. */
    private final BitSet[] filled;

    private final BitSet notIndicators = new BitSet();

    /** Each indicator's group times 2^BITS, and its bit there; −1 and 0 for other columns. */
    private final int[] groupOf;

    private final int[] bitOf;
    private int groups;

    private BlockLayout(Matrix matrix) {
        this.matrix = matrix;
        width = matrix.columns();
        filled = new BitSet[width];
        Arrays.setAll(filled, j -> new BitSet(SAMPLE));
        groupOf = new int[width];
        bitOf = new int[width];
        int[] columns = new int[width];
        double[] values = new double[width];
        RandomOrder order = new RandomOrder(0, matrix.rows());
        for (int i = 0; i < SAMPLE && notIndicators.cardinality() < width; i++) {
            for (int e = matrix.copyRow((int) order.row(i), columns, values) - 1; e >= 0; e--) {
                filled[columns[e]].set(i, values[e] != 0);
                if (values[e] != 0 && values[e] != 1) {
                    notIndicators.set(columns[e]);
                }
            }
        }
    }

    static Matrix of(Matrix matrix, Workers workers, int fits) {
        return matrix.rows() < LEAST_ROWS
                        || matrix.columns() > MOST_COLUMNS
                        || matrix.entries() * fits < (long) LEAST_WORK * matrix.columns()
                ? matrix
                : new BlockLayout(matrix).arrange(workers, 1 - Math.max(LEAST_SAVING, SORTING / fits));
    }

    /** Returns the blocks if they leave at most some share of the cost. */
    private Matrix arrange(Workers workers, double share) {

        if (notIndicators.cardinality() == width) {
            return matrix;
        }
        int[] dense = notIndicators.stream()
                .filter(j -> filled[j].cardinality() > SAMPLE / 2)
                .toArray();
        if (dense.length < LEAST_DENSE_COLUMNS
                || (long) matrix.rows() * dense.length < LEAST_DENSE_CELLS
                || !NativeCode.usable()) {
            dense = new int[0];
        }
        double others = notIndicators.stream().map(j -> filled[j].cardinality()).sum()
                - Arrays.stream(dense).map(j -> filled[j].cardinality()).sum();
        Storage storage = new Storage(dense.length, (group() + others) / SAMPLE);
        return cost(storage) <= share * cost(matrix.storage()) ? encode(dense, workers) : matrix;
    }

    /** A fit takes about one outer product of each row for every four passes. */
    private double cost(Storage storage) {
        return 12 + storage.productsCost(1) + storage.outerProductCost(width, false) / 4;
    }

    /** Cuts the indicators into groups by dynamic programming, and returns the codes that the sampled rows then have. */
    private int group() {
        // A code adds a row to the triangle of all codes, which is cleared and decoded whatever the rows.
        double codePrice = 2.0 * SAMPLE / Math.sqrt(matrix.rows()) / 16;
        double[] least = new double[width + 1];
        int[] lengths = new int[width + 1];
        int[] entries = new int[width + 1];
        for (int first = width - 1; first >= 0; first--) {
            least[first] = notIndicators.get(first) ? least[first + 1] : Double.POSITIVE_INFINITY;
            entries[first] = entries[first + 1];
            int[] masks = new int[SAMPLE];
            int[] counts = new int[1 << BITS];
            int used = 0;
            int codes = 0;
            for (int bit = 0; bit < BITS && first + bit < width && !notIndicators.get(first + bit); bit++) {
                for (int i = filled[first + bit].nextSetBit(0); i >= 0; i = filled[first + bit].nextSetBit(i + 1)) {
                    used += masks[i] == 0 ? 1 : 0;
                    codes -= masks[i] != 0 && --counts[masks[i]] == 0 ? 1 : 0;
                    masks[i] |= 1 << bit;
                    codes += counts[masks[i]]++ == 0 ? 1 : 0;
                }
                double cost = used + codePrice * codes * codes + least[first + bit + 1];
                if (cost < least[first]) {
                    least[first] = cost;
                    lengths[first] = bit + 1;
                    entries[first] = used + entries[first + bit + 1];
                }
            }
        }
        Arrays.fill(groupOf, -1);
        for (int first = 0; first < width; first += Math.max(1, lengths[first])) {
            for (int bit = 0; bit < lengths[first]; bit++) {
                groupOf[first + bit] = groups << BITS;
                bitOf[first + bit] = 1 << bit;
            }
            groups += lengths[first] > 0 ? 1 : 0;
        }
        return entries[0];
    }

    private Matrix encode(int[] dense, Workers workers) {
        int[] denseOf = Triangles.places(dense, width);
        DenseMatrix block = dense.length == 0 ? null : new DenseMatrix(matrix.rows(), dense.length, workers);
        Part[] parts = new Part[2];
        workers.run(
                parts.length,
                (half, worker) -> parts[half] = new Part(
                        matrix.rows() / 2 * half, half == 0 ? matrix.rows() / 2 : matrix.rows(), denseOf, block));
        boolean[] seen = parts[0].seen;
        int[] codeOf = new int[seen.length];
        int[] patterns = IntStream.range(0, seen.length)
                .filter(pattern -> seen[pattern] || parts[1].seen[pattern])
                .toArray();
        for (int code = 0; code < patterns.length; code++) {
            codeOf[patterns[code]] = code;
        }
        List<Matrix> blocks = new ArrayList<>(
                List.of(GrowingRows.join(patterns.length, List.of(parts[0].codes, parts[1].codes), codeOf)));
        List<int[]> meanings = new ArrayList<>(meanings(patterns));
        if (block != null) {
            blocks.add(block);
            Arrays.stream(dense).forEach(column -> meanings.add(new int[] {column}));
        }
        int[] rest = IntStream.range(0, width)
                .filter(j -> parts[0].hasRest[j] || parts[1].hasRest[j])
                .toArray();
        blocks.add(GrowingRows.join(rest.length, List.of(parts[0].rest, parts[1].rest), Triangles.places(rest, width)));
        Arrays.stream(rest).forEach(column -> meanings.add(new int[] {column}));
        GrowingRows dictionary = new GrowingRows(meanings.size(), meanings.size());
        for (int[] columns : meanings) {
            for (int column : columns) {
                dictionary.add(column);
            }
            dictionary.endRow();
        }
        return new CodedMatrix(
                matrix, ColumnBlocks.of(blocks), GrowingRows.join(width, List.of(dictionary), RowPicker.range(width)));
    }

    private List<int[]> meanings(int[] patterns) {
        int[] firsts = new int[groups];
        for (int j = 0; j < width; j++) {
            if (bitOf[j] == 1) {
                firsts[groupOf[j] >> BITS] = j;
            }
        }
        List<int[]> meanings = new ArrayList<>();
        for (int pattern : patterns) {
            int[] columns = new int[Integer.bitCount(pattern % (1 << BITS))];
            for (int k = 0, mask = pattern; k < columns.length; k++, mask &= mask - 1) {
                columns[k] = firsts[pattern >> BITS] + Integer.numberOfTrailingZeros(mask);
            }
            meanings.add(columns);
        }
        return meanings;
    }

    /** Some rows, sorted into the blocks. A value other than 1 that the sample missed goes to the rest. */
    private final class Part {
        final GrowingRows codes;
        final GrowingRows rest;
        final boolean[] seen = new boolean[groups << BITS];
        final boolean[] hasRest = new boolean[width];
        private final int[] columns = new int[width];
        private final double[] values = new double[width];
        private final int[] masks = new int[groups];

        Part(int begin, int end, int[] denseOf, @Nullable DenseMatrix block) {
            codes = new GrowingRows(end - begin, (int) Math.min((long) (end - begin) * groups, matrix.entries() / 2));
            rest = new GrowingRows(end - begin, 0);
            double[] cells = new double[block == null ? 0 : block.columns()];
            for (int row = begin; row < end; row++) {
                sort(row, denseOf, cells);
                if (block != null) {
                    block.setRow(row, cells);
                    Arrays.fill(cells, 0);
                }
            }
        }

        private void sort(int row, int[] denseOf, double[] cells) {
            for (int e = 0, count = matrix.copyRow(row, columns, values); e < count; e++) {
                int column = columns[e];
                int bit = (int) values[e];
                if (groupOf[column] >= 0 && (bit & 1) == values[e]) {
                    masks[groupOf[column] >> BITS] |= bit * bitOf[column];
                } else if (denseOf[column] >= 0) {
                    cells[denseOf[column]] = values[e];
                } else if (values[e] != 0) {
                    rest.add(column, values[e]);
                    hasRest[column] = true;
                }
            }
            for (int group = 0; group < groups; group++) {
                if (masks[group] != 0) {
                    int pattern = group << BITS | masks[group];
                    seen[pattern] = true;
                    codes.add(pattern);
                    masks[group] = 0;
                }
            }
            codes.endRow();
            rest.endRow();
        }
    }
}
