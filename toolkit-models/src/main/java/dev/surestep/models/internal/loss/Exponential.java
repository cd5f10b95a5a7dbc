package dev.surestep.models.internal.loss;

/** e^x for x ≤ 0, to about an ulp, by a table and a short series. The library's would take most of a softmax's pass. */
final class Exponential {
    private static final int TABLE_BITS = 8;
    private static final int NODES = 1 << TABLE_BITS;

    /** Below this the result would be subnormal. */
    private static final double LEAST = -708;

    /** Adding this rounds a number to a whole one, which then stands in the low bits. */
    private static final double ROUNDER = 0x1.8p52;

    /** log 2 in two parts, of which the first has so few digits that its multiples are exact. */
    private static final double LOG_2_HIGH = 0x1.62e42fee0p-1;

    private static final double LOG_2_LOW = 0x1.a39ef35793c76p-33;

    /** The bits of 2^(i/NODES). */
    private static final long[] POWERS = new long[NODES];

    static {
        for (int i = 0; i < NODES; i++) {
            POWERS[i] = Double.doubleToRawLongBits(StrictMath.pow(2, (double) i / NODES));
        }
    }

    private Exponential() {}

    static double of(double x) {
        if (!(x >= LEAST)) {
            return StrictMath.exp(x);
        }
        double rounded = x * (NODES / (LOG_2_HIGH + LOG_2_LOW)) + ROUNDER;
        int steps = (int) Double.doubleToRawLongBits(rounded);
        double whole = rounded - ROUNDER;
        double rest = x - whole * (LOG_2_HIGH / NODES) - whole * (LOG_2_LOW / NODES);
        double power = Double.longBitsToDouble(POWERS[steps & (NODES - 1)] + ((long) (steps >> TABLE_BITS) << 52));
        double square = rest * rest;
        return power + power * (rest + square * (1.0 / 2 + rest * (1.0 / 6) + square * (1.0 / 24)));
    }
}
