package dev.surestep.models.internal.cells;

import dev.surestep.models.internal.storage.Longs;
import dev.surestep.models.internal.storage.Spill;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * The distinct texts of a column, numbered in order of first occurrence, and how often each occurs. They are kept as UTF-8 and looked up
 * without making a string, because a column of a million identifiers would otherwise cost more than all its neighbours.
 */
final class TextPool {
    private static final int PAGE_TEXTS = 1 << 8;
    private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final Longs NONE = new Longs(0);

    private final Spill spill;

    /** The bytes of each {@link #PAGE_TEXTS} texts, end to end. */
    private ByteBuffer[] pages = {};

    /** A text's count in the upper half of an entry, and where it ends in its page in the lower. */
    private Longs entries = NONE;

    /** Open addressing: a text's hash in the upper half of a slot, and its code plus one in the lower. */
    private Longs slots = new Longs(2);

    private int size;

    TextPool(Spill spill) {
        this.spill = spill;
    }

    int size() {
        return size;
    }

    int count(int code) {
        return (int) (entries.get(code) >>> 32);
    }

    String text(int code) {
        return new String(bytes(code), StandardCharsets.UTF_8);
    }

    /** Counts a text, and returns its code. */
    int add(byte[] text, int from, int to) {
        int hash = hash(text, from, to);
        long at = hash & (slots.size() - 1);
        for (long slot = slots.get(at); slot != 0; slot = slots.get(at)) {
            int code = (int) slot - 1;
            if ((int) (slot >>> 32) == hash && equals(code, text, from, to)) {
                entries.set(code, entries.get(code) + (1L << 32));
                return code;
            }
            at = (at + 1) & (slots.size() - 1);
        }
        append(text, from, to);
        slots.set(at, (long) hash << 32 | size);
        if (size > slots.size() / 2) {
            spread();
        }
        return size - 1;
    }

    /** Frees what only adding needs. */
    void seal() {
        slots = NONE;
    }

    private int start(int code) {
        return code % PAGE_TEXTS == 0 ? 0 : end(code - 1);
    }

    private int end(int code) {
        return (int) entries.get(code);
    }

    private byte[] bytes(int code) {
        byte[] bytes = new byte[end(code) - start(code)];
        pages[code / PAGE_TEXTS].get(start(code), bytes);
        return bytes;
    }

    @SuppressWarnings("ByteBufferBackingArray") // A page on the heap is a whole array.
    private boolean equals(int code, byte[] text, int from, int to) {
        ByteBuffer page = pages[code / PAGE_TEXTS];
        return page.hasArray()
                ? Arrays.equals(page.array(), start(code), end(code), text, from, to)
                : Arrays.equals(bytes(code), 0, end(code) - start(code), text, from, to);
    }

    private void append(byte[] text, int from, int to) {
        int page = size / PAGE_TEXTS;
        if (size == entries.size()) {
            entries = entries.grown(2L * size + 2);
            pages = Arrays.copyOf(pages, (int) (entries.size() / PAGE_TEXTS + 1));
        }
        int start = start(size);
        int end = Math.addExact(start, to - from);
        if (size % PAGE_TEXTS == 0) {
            int before = page == 0 ? 0 : end(size - 1);
            if (page > 0 && !spill.admits(before + 3L * Long.BYTES * PAGE_TEXTS)) {
                pages[page - 1] = spill.take(before).put(0, pages[page - 1], 0, before);
            }
            pages[page] = ByteBuffer.allocate(Math.max(end, before));
        } else if (end > pages[page].capacity()) {
            pages[page] = ByteBuffer.allocate(Math.max(end, end + end / 4)).put(0, pages[page], 0, start);
        }
        pages[page].put(start, text, from, to - from);
        entries.set(size++, 1L << 32 | end);
    }

    private void spread() {
        Longs old = slots;
        slots = new Longs(2 * old.size());
        for (long i = 0; i < old.size(); i++) {
            long slot = old.get(i);
            if (slot != 0) {
                long at = (int) (slot >>> 32) & (slots.size() - 1);
                while (slots.get(at) != 0) {
                    at = (at + 1) & (slots.size() - 1);
                }
                slots.set(at, slot);
            }
        }
    }

    /** Multiplies in eight bytes at a time; the upper half of the product mixes them best. */
    private static int hash(byte[] text, int from, int to) {
        long hash = (long) to - from;
        int at = from;
        for (; at + Long.BYTES <= to; at += Long.BYTES) {
            hash = Long.rotateLeft((hash ^ (long) LONGS.get(text, at)) * GOLDEN_RATIO, 29);
        }
        for (; at < to; at++) {
            hash = Long.rotateLeft(hash, Byte.SIZE) ^ text[at];
        }
        return (int) (((hash ^ (hash >>> 32)) * GOLDEN_RATIO) >>> 32);
    }
}
