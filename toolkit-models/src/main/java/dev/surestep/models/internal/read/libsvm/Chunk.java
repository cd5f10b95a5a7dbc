package dev.surestep.models.internal.read.libsvm;

import dev.surestep.models.internal.read.input.LineFault;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * The parsed rows of one block.
 *
 * @param lines the number of lines in the block, rows or not
 * @param smallest the smallest index, written zeros included, although they are not kept
 * @param largest likewise the largest, or −1
 * @param entries the non-zero values with their indices
 * @param rows the number of rows
 * @param perRow three ints for each row, kind by kind, and then the text of all labels
 * @param faults the lines that were skipped as bad
 */
record Chunk(
        int lines,
        int smallest,
        int largest,
        Entries.Packed entries,
        int rows,
        ByteBuffer perRow,
        List<LineFault> faults) {
    /** Returns where the entries of each row end. */
    int[] ends() {
        return ints(0);
    }

    /** Returns the line of each row within the block, from 0. */
    int[] rowLines() {
        return ints(1);
    }

    /** Returns where the label of each row ends. */
    int[] labelEnds() {
        return ints(2);
    }

    byte[] labels() {
        byte[] labels = new byte[perRow.capacity() - 3 * Integer.BYTES * rows];
        perRow.get(3 * Integer.BYTES * rows, labels);
        return labels;
    }

    private int[] ints(int kind) {
        int[] ints = new int[rows];
        perRow.asIntBuffer().get(kind * rows, ints);
        return ints;
    }

    long bytes() {
        return (long) entries.bytes().capacity() + perRow.capacity();
    }
}
