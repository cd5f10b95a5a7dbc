package dev.surestep.models.internal;

import dev.surestep.models.internal.storage.Longs;
import java.util.function.IntToDoubleFunction;

/** Sorts positions by numbers, without boxing and quickly even before the compiler has warmed up. */
public final class Sorting {
    private static final int BITS = 11;

    private Sorting() {}

    /** Returns the items by their keys, ascending as in {@link Double#compare}. Items with equal keys keep their order. */
    public static int[] by(int[] items, IntToDoubleFunction key) {
        Longs keys = new Longs(items.length);
        long varying = 0;
        for (int i = 0; i < items.length; i++) {
            long bits = Double.doubleToLongBits(key.applyAsDouble(items[i]));
            keys.set(i, bits ^ ((bits >> 63) | Long.MIN_VALUE));
            varying |= keys.get(i) ^ keys.get(0);
        }
        int[] order = items.clone();
        int[] spareOrder = new int[items.length];
        Longs spareKeys = new Longs(items.length);
        for (int shift = 0; shift < Long.SIZE; shift += BITS) {
            if (digit(varying, shift) != 0) {
                int[] movedOrder = spareOrder;
                Longs movedKeys = spareKeys;
                byDigit(order, keys, shift, movedOrder, movedKeys);
                spareOrder = order;
                spareKeys = keys;
                order = movedOrder;
                keys = movedKeys;
            }
        }
        return order;
    }

    private static int digit(long key, int shift) {
        return (int) (key >>> shift) & ((1 << BITS) - 1);
    }

    /** One round of a radix sort. */
    private static void byDigit(int[] items, Longs keys, int shift, int[] moved, Longs movedKeys) {
        int[] next = new int[(1 << BITS) + 1];
        for (int i = 0; i < items.length; i++) {
            next[digit(keys.get(i), shift) + 1]++;
        }
        for (int digit = 0; digit < 1 << BITS; digit++) {
            next[digit + 1] += next[digit];
        }
        for (int i = 0; i < items.length; i++) {
            int place = next[digit(keys.get(i), shift)]++;
            moved[place] = items[i];
            movedKeys.set(place, keys.get(i));
        }
    }
}
