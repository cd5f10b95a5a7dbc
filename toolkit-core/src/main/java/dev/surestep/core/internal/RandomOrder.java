package dev.surestep.core.internal;

import java.util.Arrays;

/**
 * A seeded permutation of the rows that takes no memory: a Feistel network over the next power of two, applied again
 * until the result is a row.
 */
public final class RandomOrder {
    private static final int ROUNDS = 6;
    private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

    private final long rows;
    private final int lowBits;
    private final int highBits;
    private final long[] keys = new long[ROUNDS];

    public RandomOrder(long seed, long rows) {
        this.rows = rows;
        // Halves of under three bits mix badly.
        int bits = Math.max(6, Long.SIZE - Long.numberOfLeadingZeros(rows - 1));
        lowBits = bits / 2;
        highBits = bits - lowBits;
        Arrays.setAll(keys, round -> Seeds.mix(seed, round));
    }

    /** Returns the row at a position of the order. */
    public long row(long position) {
        long low = position & ((1L << lowBits) - 1);
        long high = position >>> lowBits;
        long row;
        do {
            for (int round = 0; round < ROUNDS; round += 2) {
                high ^= hash(low, round, highBits);
                low ^= hash(high, round + 1, lowBits);
            }
            row = (high << lowBits) | low;
        } while (row >= rows);
        return row;
    }

    /** Returns the position of a row: the inverse of {@link #row}. */
    public long position(long row) {
        long low = row & ((1L << lowBits) - 1);
        long high = row >>> lowBits;
        long position;
        do {
            for (int round = ROUNDS - 2; round >= 0; round -= 2) {
                low ^= hash(high, round + 1, lowBits);
                high ^= hash(low, round, highBits);
            }
            position = (high << lowBits) | low;
        } while (position >= rows);
        return position;
    }

    private long hash(long half, int round, int bits) {
        long z = (half + keys[round]) * MULTIPLIER;
        return ((z ^ (z >>> 32)) * MULTIPLIER) >>> (Long.SIZE - bits);
    }
}
