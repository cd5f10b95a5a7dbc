package dev.surestep.models.internal.read;

import dev.surestep.models.internal.data.Decimals;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one block, kept small because the whole file waits in this form until its shape is known. An index takes
 * two bytes where that is enough, and a value four, or none if all are 1.
 *
 * <p>A value's code holds its decimal digits above five bits that count its decimal places. A value that is too long
 * for that lies in {@code longValues}, and its code holds its position there.
 */
final class Chunk {
    static final int PLACE_BITS = 5;
    /** The digits of a code stay below this. */
    static final int DIGITS_BOUND = 1 << (Integer.SIZE - 1 - PLACE_BITS);

    static final int ONE = 1 << PLACE_BITS;
    /** The count of places that marks a long value. */
    static final int LONG = ONE - 1;

    /** The number of lines in the block, rows or not. */
    int lines;
    /** The range of the indices, among them those of written zeros, which are not kept. */
    int smallest = Integer.MAX_VALUE;

    int largest = -1;
    /** Where the entries of each row end. */
    int[] ends = {};
    /** The line of each row within the block, from 0. */
    int[] rowLines = {};

    byte[] labels = {};
    int[] labelEnds = {};

    private char[] shortIndices = {};
    private int @Nullable [] indices;
    private int @Nullable [] codes;
    private double[] longValues = {};

    /** Copies the first {@code count} entries. Call it after {@link #largest} is set. */
    void keep(int[] entryIndices, int[] entryCodes, int count, double[] values) {
        if (largest > Character.MAX_VALUE) {
            indices = Arrays.copyOf(entryIndices, count);
        } else {
            char[] narrow = new char[count];
            for (int entry = 0; entry < count; entry++) {
                narrow[entry] = (char) entryIndices[entry];
            }
            shortIndices = narrow;
        }
        // All codes are equal if the array equals itself shifted by one.
        boolean ones =
                count == 0 || (entryCodes[0] == ONE && Arrays.equals(entryCodes, 0, count - 1, entryCodes, 1, count));
        codes = ones ? null : Arrays.copyOf(entryCodes, count);
        longValues = values;
    }

    int rows() {
        return ends.length;
    }

    int entries() {
        return ends.length == 0 ? 0 : ends[ends.length - 1];
    }

    boolean allOnes() {
        return codes == null;
    }

    int index(int entry) {
        return indices == null ? shortIndices[entry] : indices[entry];
    }

    double value(int entry) {
        if (codes == null) {
            return 1;
        }
        int code = codes[entry];
        int places = code & LONG;
        return places == LONG ? longValues[code >> PLACE_BITS] : Decimals.scaled(code >> PLACE_BITS, places);
    }

    /** Returns the heap that this takes. */
    long bytes() {
        long perEntry = (indices == null ? Character.BYTES : Integer.BYTES) + (codes == null ? 0 : Integer.BYTES);
        return perEntry * entries()
                + (long) Double.BYTES * longValues.length
                + 3L * Integer.BYTES * rows()
                + labels.length;
    }
}
