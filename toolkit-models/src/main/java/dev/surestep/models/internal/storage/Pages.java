package dev.surestep.models.internal.storage;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.Checksum;

/** Mapped bytes of any length, which are zero at first. Threads may write different places at once. */
public final class Pages {
    private static final int BITS = 26;
    private static final int MASK = (1 << BITS) - 1;

    private ByteBuffer[] pages = {};
    private long length;

    public Pages(long bytes) {
        growTo(bytes);
    }

    /** Makes room for some bytes, and keeps those that are there. */
    void growTo(long bytes) {
        while (length < bytes) {
            int page = (int) (length >>> BITS);
            pages = Arrays.copyOf(pages, page + 1);
            ByteBuffer larger = Spill.map((int) Math.min(MASK + 1, bytes - ((long) page << BITS)));
            pages[page] = (length & MASK) == 0 ? larger : larger.put(0, pages[page], 0, pages[page].capacity());
            length = ((long) page << BITS) + larger.capacity();
        }
    }

    public int getInt(long index) {
        return pages[(int) (index >>> (BITS - 2))].getInt((int) (index << 2) & MASK);
    }

    public void setInt(long index, int value) {
        pages[(int) (index >>> (BITS - 2))].putInt((int) (index << 2) & MASK, value);
    }

    public long getLong(long index) {
        return pages[(int) (index >>> (BITS - 3))].getLong((int) (index << 3) & MASK);
    }

    public void setLong(long index, long value) {
        pages[(int) (index >>> (BITS - 3))].putLong((int) (index << 3) & MASK, value);
    }

    public double getDouble(long index) {
        return Double.longBitsToDouble(getLong(index));
    }

    public void setDouble(long index, double value) {
        setLong(index, Double.doubleToRawLongBits(value));
    }

    /** Copies some ints into an array, from a place there on. */
    public void getInts(long index, int[] target, int at, int count) {
        int within = (int) (index << 2) & MASK;
        int here = Math.min(count, (MASK + 1 - within) >> 2);
        if (here > 0) {
            pages[(int) (index >>> (BITS - 2))].asIntBuffer().get(within >> 2, target, at, here);
            getInts(index + here, target, at + here, count - here);
        }
    }

    public void getDoubles(long index, double[] target, int at, int count) {
        int within = (int) (index << 3) & MASK;
        int here = Math.min(count, (MASK + 1 - within) >> 3);
        if (here > 0) {
            pages[(int) (index >>> (BITS - 3))].asDoubleBuffer().get(within >> 3, target, at, here);
            getDoubles(index + here, target, at + here, count - here);
        }
    }

    public void addTo(Checksum checksum) {
        for (ByteBuffer page : pages) {
            checksum.update(page.duplicate());
        }
    }
}
