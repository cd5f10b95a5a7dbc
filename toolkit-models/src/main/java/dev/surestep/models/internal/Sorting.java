package dev.surestep.models.internal;

import java.util.function.IntToDoubleFunction;

/** Sorts positions by numbers, without boxing and quickly even before the compiler has warmed up. */
public final class Sorting {
    private static final int BITS = 11;

    private Sorting() {}

    /** Returns the items by their keys, ascending as in {@link Double#compare}. Items with equal keys keep their order. */
    public static int[] by(int[] items, IntToDoubleFunction key) {
        long[] keys = new long[items.length];
        long varying = 0;
        for (int i = 0; i < keys.length; i++) {
            long bits = Double.doubleToLongBits(key.applyAsDouble(items[i]));
            keys[i] = bits ^ ((bits >> 63) | Long.MIN_VALUE);
            varying |= keys[i] ^ keys[0];
        }
        int[] order = items.clone();
        for (int shift = 0; shift < Long.SIZE; shift += BITS) {
            if (digit(varying, shift) != 0) {
                long[] movedKeys = new long[keys.length];
                order = byDigit(order, keys, shift, movedKeys);
                keys = movedKeys;
            }
        }
        return order;
    }

    private static int digit(long key, int shift) {
        return (int) (key >>> shift) & ((1 << BITS) - 1);
    }

    /** One round of a radix sort. */
    private static int[] byDigit(int[] items, long[] keys, int shift, long[] movedKeys) {
        int[] next = new int[(1 << BITS) + 1];
        for (long key : keys) {
            next[digit(key, shift) + 1]++;
        }
        for (int digit = 0; digit < 1 << BITS; digit++) {
            next[digit + 1] += next[digit];
        }
        int[] moved = new int[items.length];
        for (int i = 0; i < keys.length; i++) {
            int place = next[digit(keys[i], shift)]++;
            moved[place] = items[i];
            movedKeys[place] = keys[i];
        }
        return moved;
    }
}
