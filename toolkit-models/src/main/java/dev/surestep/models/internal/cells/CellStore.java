package dev.surestep.models.internal.cells;

import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.storage.Spill;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A growing list of cells, each a number or the code of a text. Most take 4 bytes: 28 bits of digits or code, and 4 for
 * the decimal places or the mark of a code. A page that meets a longer number changes to doubles, with codes inside NaNs. Full pages
 * go to disk once the heap has had its share.
 */
final class CellStore {
    /** Any number with this many digits can be packed. */
    static final int PACKED_DIGITS = 8;

    private static final int PAGE_BITS = 12;
    private static final int PAGE = 1 << PAGE_BITS;
    private static final int TAG_BITS = 4;
    private static final int TEXT_TAG = (1 << TAG_BITS) - 1;
    private static final int PACKED_LIMIT = 1 << (Integer.SIZE - TAG_BITS - 1);
    private static final long NAN_BITS = Double.doubleToRawLongBits(Double.NaN);
    private static final int[] UNPACKED = {};

    private static final double[] SPILLED = {};

    final Spill spill;
    private int[][] packed = {};
    private double[][] wide = {};
    private ByteBuffer[] spilled = {};
    private int size;

    /** How many cells the pages have room for. */
    private long capacity;

    CellStore(Spill spill) {
        this.spill = spill;
    }

    static double ofCode(int code) {
        return Double.longBitsToDouble(NAN_BITS | code);
    }

    int size() {
        return size;
    }

    /** Returns a cell's number, or a NaN whose lower bits are its code. */
    double get(int row) {
        int[] page = packed[row >>> PAGE_BITS];
        return page.length == 0 ? getUnpacked(row >>> PAGE_BITS, row & (PAGE - 1)) : unpack(page[row & (PAGE - 1)]);
    }

    private double getUnpacked(int page, int at) {
        if (wide[page].length > 0) {
            return wide[page][at];
        }
        ByteBuffer bytes = spilled[page];
        return bytes.capacity() == PAGE * Integer.BYTES
                ? unpack(bytes.getInt(at * Integer.BYTES))
                : bytes.getDouble(at * Double.BYTES);
    }

    /** Adds digits / 10^places, which has at most {@link #PACKED_DIGITS} digits. */
    void addDecimal(int digits, int places) {
        addPacked(digits << TAG_BITS | places);
    }

    void addCode(int code) {
        if (code < PACKED_LIMIT) {
            addPacked(code << TAG_BITS | TEXT_TAG);
        } else {
            addWide(ofCode(code));
        }
    }

    void addNumber(double value) {
        if (Math.abs(value) < PACKED_LIMIT && value == (int) value) {
            addDecimal((int) value, 0);
        } else {
            addWide(value);
        }
    }

    private void addPacked(int cell) {
        int page = pageWithRoom();
        if (packed[page].length == 0) {
            wide[page][size++ & (PAGE - 1)] = unpack(cell);
        } else {
            packed[page][size++ & (PAGE - 1)] = cell;
        }
    }

    private void addWide(double cell) {
        int page = pageWithRoom();
        if (packed[page].length > 0) {
            wide[page] = new double[packed[page].length];
            for (int i = 0; i < (size & (PAGE - 1)); i++) {
                wide[page][i] = unpack(packed[page][i]);
            }
            packed[page] = UNPACKED;
        }
        wide[page][size++ & (PAGE - 1)] = cell;
    }

    private int pageWithRoom() {
        if (size == capacity) {
            grow(size >>> PAGE_BITS);
        }
        return size >>> PAGE_BITS;
    }

    /** The first page doubles up to its full size, so that a wide table of few rows stays small. */
    private void grow(int page) {
        if (page == packed.length) {
            packed = Arrays.copyOf(packed, 2 * page + 1);
            wide = Arrays.copyOf(wide, packed.length);
            spilled = Arrays.copyOf(spilled, packed.length);
        }
        if (page > 0) {
            close(page - 1);
        }
        int length = page == 0 ? Math.max(8, 2 * size) : PAGE;
        if (size % PAGE == 0) {
            packed[page] = new int[length];
        } else if (packed[page].length == 0) {
            wide[page] = Arrays.copyOf(wide[page], length);
        } else {
            packed[page] = Arrays.copyOf(packed[page], length);
        }
        capacity = (long) page * PAGE + length;
    }

    private void close(int page) {
        int bytes = PAGE * (packed[page].length > 0 ? Integer.BYTES : Double.BYTES);
        if (spill.admits(bytes)) {
            return;
        }
        spilled[page] = spill.take(bytes);
        if (packed[page].length > 0) {
            spilled[page].asIntBuffer().put(packed[page]);
        } else {
            spilled[page].asDoubleBuffer().put(wide[page]);
        }
        packed[page] = UNPACKED;
        wide[page] = SPILLED;
    }

    private static double unpack(int cell) {
        int tag = cell & TEXT_TAG;
        return tag == TEXT_TAG ? ofCode(cell >> TAG_BITS) : Decimals.scaled(cell >> TAG_BITS, tag);
    }
}
