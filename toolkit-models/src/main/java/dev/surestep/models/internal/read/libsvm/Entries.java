package dev.surestep.models.internal.read.libsvm;

import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.storage.Spill;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * One thread's working copy of the entries of a block. The whole file waits in memory until its shape is known, so a
 * finished block is packed: an index takes two bytes where that is enough, and a value four, or none if all are 1.
 *
 * <p>A value's code holds its decimal digits above five bits that count its decimal places. A value that is too long
 * for that lies in {@code longValues}, and its code holds its position there.
 */
final class Entries {
    /** The digits of a code stay below this. */
    static final int DIGITS_BOUND = 1 << 26;

    private static final int PLACE_BITS = 5;
    /** The count of places that marks a long value. */
    private static final int LONG = (1 << PLACE_BITS) - 1;

    /** Packed blocks share slabs that grow to this size, at which collectors no longer copy them about. */
    private static final int SLAB_BYTES = (8 << 20) - 64;

    int count;
    int[] indices = {};
    int[] codes = {};

    private char[] narrowIndices = {};
    private int longCount;
    private double[] longValues = new double[16];
    private ByteBuffer slab = ByteBuffer.allocate(0);
    private final Spill spill;

    Entries() {
        this(new Spill());
    }

    Entries(Spill spill) {
        this.spill = spill;
    }

    /**
     * The entries of a block as they wait.
     *
     * @param bytes the long values, then the codes unless {@code ones}, then the indices
     * @param count the number of entries
     * @param longCount the number of long values
     * @param narrow whether an index takes two bytes
     * @param ones whether all values are 1
     */
    record Packed(ByteBuffer bytes, int count, int longCount, boolean narrow, boolean ones) {}

    /** Returns the code of digits / 10^places. */
    static int code(int digits, int places) {
        return digits << PLACE_BITS | places;
    }

    /** Returns the code of any value; that of zero is 0. */
    int code(double value) {
        if (value == 0 || value == 1) {
            return code((int) value, 0);
        }
        if (longCount == longValues.length) {
            longValues = Arrays.copyOf(longValues, 2 * longCount);
        }
        longValues[longCount] = value;
        return code(longCount++, LONG);
    }

    double value(int entry) {
        int digits = codes[entry] >> PLACE_BITS;
        int places = codes[entry] & LONG;
        return places == LONG ? longValues[digits] : Decimals.scaled(digits, places);
    }

    /** Empties this and makes room for {@code capacity} entries. */
    void clear(int capacity) {
        count = 0;
        longCount = 0;
        if (indices.length < capacity) {
            indices = new int[capacity];
            codes = new int[capacity];
            narrowIndices = new char[capacity];
        }
    }

    Packed pack(int largestIndex) {
        boolean narrow = largestIndex <= Character.MAX_VALUE;
        // All codes are equal if the array equals itself shifted by one.
        boolean ones = count == 0 || (codes[0] == code(1, 0) && Arrays.equals(codes, 0, count - 1, codes, 1, count));
        int codesAt = longCount * Double.BYTES;
        int indicesAt = codesAt + (ones ? 0 : count * Integer.BYTES);
        ByteBuffer bytes = reserve(indicesAt + count * (narrow ? Character.BYTES : Integer.BYTES));
        bytes.asDoubleBuffer().put(longValues, 0, longCount);
        bytes.position(codesAt).asIntBuffer().put(codes, 0, ones ? 0 : count);
        if (narrow) {
            for (int entry = 0; entry < count; entry++) {
                narrowIndices[entry] = (char) indices[entry];
            }
            bytes.position(indicesAt).asCharBuffer().put(narrowIndices, 0, count);
        } else {
            bytes.position(indicesAt).asIntBuffer().put(indices, 0, count);
        }
        return new Packed(bytes, count, longCount, narrow, ones);
    }

    void unpack(Packed packed) {
        clear(packed.count > indices.length ? packed.count + packed.count / 4 : 0);
        count = packed.count;
        longCount = packed.longCount;
        longValues = longValues.length < longCount ? new double[indices.length] : longValues;
        ByteBuffer bytes = packed.bytes.position(0);
        bytes.asDoubleBuffer().get(longValues, 0, longCount);
        bytes.position(longCount * Double.BYTES);
        if (packed.ones) {
            Arrays.fill(codes, 0, count, code(1, 0));
        } else {
            bytes.asIntBuffer().get(codes, 0, count);
            bytes.position(bytes.position() + count * Integer.BYTES);
        }
        if (packed.narrow) {
            bytes.asCharBuffer().get(narrowIndices, 0, count);
            for (int entry = 0; entry < count; entry++) {
                indices[entry] = narrowIndices[entry];
            }
        } else {
            bytes.asIntBuffer().get(indices, 0, count);
        }
    }

    /** Orders the entries from {@code first} on by index, and returns an index that occurs twice, or −1. */
    int sort(int first) {
        long[] pairs = new long[count - first];
        for (int i = 0; i < pairs.length; i++) {
            pairs[i] = (long) indices[first + i] << Integer.SIZE | Integer.toUnsignedLong(codes[first + i]);
        }
        Arrays.sort(pairs);
        for (int i = 0; i < pairs.length; i++) {
            indices[first + i] = (int) (pairs[i] >> Integer.SIZE);
            codes[first + i] = (int) pairs[i];
            if (i > 0 && indices[first + i] == indices[first + i - 1]) {
                return indices[first + i];
            }
        }
        return -1;
    }

    void dropZeros(int first) {
        int kept = first;
        for (int entry = first; entry < count; entry++) {
            indices[kept] = indices[entry];
            codes[kept] = codes[entry];
            kept += codes[entry] == 0 ? 0 : 1;
        }
        count = kept;
    }

    /** Returns room for bytes that wait: on the heap until that has had its share. */
    ByteBuffer reserve(int length) {
        if (!spill.admits(length)) {
            return spill.take(length);
        }
        if (slab.remaining() < length) {
            slab = ByteBuffer.allocate((int) Math.max(length, Math.min(SLAB_BYTES, 2L * slab.capacity())));
        }
        ByteBuffer part = slab.slice(slab.position(), length).order(ByteOrder.nativeOrder());
        slab.position(slab.position() + length);
        return part;
    }
}
