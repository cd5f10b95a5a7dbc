package dev.surestep.models.internal.read;

/**
 * The parsed rows of one block.
 *
 * @param lines the number of lines in the block, rows or not
 * @param smallest the smallest index, written zeros included, although they are not kept
 * @param largest likewise the largest, or −1
 * @param entries the non-zero values with their indices
 * @param ends where the entries of each row end
 * @param rowLines the line of each row within the block, from 0
 * @param labels the text of all labels
 * @param labelEnds where the label of each row ends
 */
record Chunk(
        int lines,
        int smallest,
        int largest,
        Entries.Packed entries,
        int[] ends,
        int[] rowLines,
        byte[] labels,
        int[] labelEnds) {
    int rows() {
        return ends.length;
    }

    int start(int row) {
        return row == 0 ? 0 : ends[row - 1];
    }

    /** Returns the heap that this takes. */
    long bytes() {
        return entries.bytes().capacity() + 3L * Integer.BYTES * rows() + labels.length;
    }
}
