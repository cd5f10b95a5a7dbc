package dev.surestep.core.internal;

/** Randomness as a pure function of a seed and a counter, so that no generator state needs saving or sharing. */
public final class Seeds {
    private Seeds() {}

    /** Returns the {@code counter}-th random number of a seed. */
    public static long mix(long seed, long counter) {
        return scramble(scramble(seed) + (counter + 1) * 0x9E3779B97F4A7C15L);
    }

    /** Returns the {@code counter}-th number of a seed as a uniform draw from [0, 1). */
    public static double uniform(long seed, long counter) {
        return (mix(seed, counter) >>> 11) * 0x1p-53;
    }

    /** The output function of SplitMix64. */
    private static long scramble(long bits) {
        long z = (bits ^ (bits >>> 30)) * 0xBF58476D1CE4E5B9L;
        z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
        return z ^ (z >>> 31);
    }
}
