package dev.surestep.models.internal.matrix;

import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.storage.Doubles;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.zip.Checksum;

/**
 * Columns that interpolate tables, so that a row needs one number for each axis however many columns there are: its position among that
 * axis's slots. A product with the rows is then a look-up or a weighted histogram, as in the discretised fits of Wood, Li, Shaddick and
 * Augustin (2017), but without rounding the positions.
 */
public final class HatMatrix implements Matrix {
    /** Stands for the rows' axis of a table that has one row. */
    public static final int NO_AXIS = -1;

    private final int rows;
    private final Doubles positions;
    private final List<Block> blocks;
    private final int[] firsts;
    private final Memo<List<Components>> squares = new Memo<>();

    /**
     * The columns of one table.
     *
     * @param down the axis along its rows, or {@link #NO_AXIS}
     * @param across the axis along its columns
     * @param components one for each column
     */
    public record Block(int down, int across, Components components) implements Serializable {}

    /** Takes the position of row i on axis a from {@code a * rows + i}. */
    public HatMatrix(int rows, Doubles positions, List<Block> blocks) {
        this.rows = rows;
        this.positions = positions;
        this.blocks = blocks;
        firsts = new int[blocks.size() + 1];
        for (int b = 0; b < blocks.size(); b++) {
            firsts[b + 1] = firsts[b] + blocks.get(b).components.count();
        }
    }

    /** Returns other tables on the same rows and axes. */
    public HatMatrix with(List<Block> others) {
        return new HatMatrix(rows, positions, others);
    }

    List<Block> blocks() {
        return blocks;
    }

    int first(int block) {
        return firsts[block];
    }

    List<Components> squares() {
        return squares.get(
                () -> blocks.stream().map(block -> block.components.squared()).toList());
    }

    public double position(int axis, int row) {
        return axis == NO_AXIS ? 0 : positions.get((long) axis * rows + row);
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public int columns() {
        return firsts[blocks.size()];
    }

    @Override
    public long entries() {
        return rows
                * blocks.stream().mapToLong(block -> block.components.filled()).sum();
    }

    @Override
    public Storage storage() {
        return new Storage(
                0,
                blocks.stream().mapToInt(block -> block.down == NO_AXIS ? 4 : 6).sum(),
                blocks.stream().mapToInt(block -> block.components.implied()).sum());
    }

    @Override
    public int copyRow(int row, int[] columns, double[] values) {
        int count = 0;
        for (int b = 0; b < blocks.size(); b++) {
            Block block = blocks.get(b);
            count = block.components.copy(
                    position(block.down, row), position(block.across, row), firsts[b], columns, values, count);
        }
        return count;
    }

    @Override
    public double get(int row, int column) {
        int b = Math.abs(Arrays.binarySearch(firsts, column) + 1) - 1;
        // Blocks without columns share their first with the next.

        while (firsts[b + 1] <= column) {
            b++;
        }
        Block block = blocks.get(b);
        return block.components.value(column - firsts[b], position(block.down, row), position(block.across, row));
    }

    @Override
    public double largest() {
        return blocks.stream()
                .mapToDouble(block -> block.components.largest())
                .max()
                .orElse(0);
    }

    @Override
    public Matrix inBlocks(Workers workers, int fits) {
        return this;
    }

    @Override
    public Products products(int outputs) {
        return new HatProducts(this, outputs);
    }

    /** The components are left to whoever chose them. */
    @Override
    public void addTo(Checksum checksum) {
        Checksums.add(checksum, firsts);
        for (long from = 0; from < positions.size(); from += 1 << 12) {
            Checksums.add(checksum, positions.copy(from, new double[(int) Math.min(1 << 12, positions.size() - from)]));
        }
    }
}
