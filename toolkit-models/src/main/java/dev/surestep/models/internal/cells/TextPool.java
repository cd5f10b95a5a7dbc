package dev.surestep.models.internal.cells;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * The distinct texts of a column, numbered in order of first occurrence. They are kept as UTF-8 and looked up without
 * making a string, because a column of a million identifiers would otherwise cost more than all its neighbours.
 */
final class TextPool {
    private static final int PAGE_TEXTS = 1 << 8;
    private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** The bytes of each {@link #PAGE_TEXTS} texts, end to end. */
    private byte[][] pages = {};

    /** Where each text ends in its page. */
    private int[] ends = {};

    /** Open addressing: a text's hash in the upper half of a slot, and its code plus one in the lower. */
    private long[] slots = new long[2];

    private int size;
    private long textBytes;

    int size() {
        return size;
    }

    long bytes() {
        return textBytes + (long) Integer.BYTES * ends.length + (long) Long.BYTES * slots.length;
    }

    String text(int code) {
        return new String(pages[code / PAGE_TEXTS], start(code), ends[code] - start(code), StandardCharsets.UTF_8);
    }

    /** Returns the code of a text, which is added if it is new. */
    int code(byte[] text, int from, int to) {
        int hash = hash(text, from, to);
        int at = hash & (slots.length - 1);
        for (; slots[at] != 0; at = (at + 1) & (slots.length - 1)) {
            int code = (int) slots[at] - 1;
            if ((int) (slots[at] >>> 32) == hash
                    && Arrays.equals(pages[code / PAGE_TEXTS], start(code), ends[code], text, from, to)) {
                return code;
            }
        }
        append(text, from, to);
        slots[at] = (long) hash << 32 | size;
        if (size > slots.length / 2) {
            spread();
        }
        return size - 1;
    }

    /** Frees what only adding needs. */
    void seal() {
        slots = new long[0];
    }

    private int start(int code) {
        return code % PAGE_TEXTS == 0 ? 0 : ends[code - 1];
    }

    private void append(byte[] text, int from, int to) {
        int page = size / PAGE_TEXTS;
        if (size == ends.length) {
            ends = Arrays.copyOf(ends, 2 * size + 2);
            pages = Arrays.copyOf(pages, ends.length / PAGE_TEXTS + 1);
        }
        int start = start(size);
        int end = Math.addExact(start, to - from);
        if (size % PAGE_TEXTS == 0) {
            pages[page] = new byte[page == 0 ? end : Math.max(end, ends[size - 1])];
        } else if (end > pages[page].length) {
            pages[page] = Arrays.copyOf(pages[page], Math.max(end, end + end / 4));
        }
        System.arraycopy(text, from, pages[page], start, to - from);
        ends[size++] = end;
        textBytes += to - from;
    }

    private void spread() {
        long[] old = slots;
        slots = new long[2 * old.length];
        for (long slot : old) {
            if (slot != 0) {
                int at = (int) (slot >>> 32) & (slots.length - 1);
                while (slots[at] != 0) {
                    at = (at + 1) & (slots.length - 1);
                }
                slots[at] = slot;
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
