package dev.surestep.models.internal.storage;

import org.jspecify.annotations.Nullable;

/** A fixed number of longs, at first zero: an array if that is small beside the heap, and otherwise mapped. */
public final class Longs {
    private final long[] array;
    private final @Nullable Pages pages;
    private final long size;

    public Longs(long size) {
        this.size = size;
        pages = size > 1024 && (size >= Spill.LONGEST_ARRAY || Spill.isLarge(Long.BYTES * size))
                ? new Pages(Long.BYTES * size)
                : null;
        array = new long[pages == null ? (int) size : 0];
    }

    public long size() {
        return size;
    }

    public long get(long at) {
        return pages == null ? array[(int) at] : pages.getLong(at);
    }

    public void set(long at, long value) {
        if (pages == null) {
            array[(int) at] = value;
        } else {
            pages.setLong(at, value);
        }
    }

    /** Returns a copy with more zeros at its end. */
    public Longs grown(long larger) {
        Longs copy = new Longs(larger);
        for (long at = 0; at < size; at++) {
            copy.set(at, get(at));
        }
        return copy;
    }
}
