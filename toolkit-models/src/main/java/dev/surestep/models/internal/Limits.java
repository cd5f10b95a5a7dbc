package dev.surestep.models.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;

/** The stated limits on input, which {@code docs/sources.md} lists, and the refusal of work that memory cannot hold. */
public final class Limits {
    public static final int CLASSES = 10_000;
    /** The longest Java array, which bounds rows, stored entries and weights. */
    public static final int ARRAY = Integer.MAX_VALUE - 16;

    /** Stored columns; indices that never occur do not count. */
    public static final int FEATURES = 250_000_000;

    public static final int TABLE_COLUMNS = 1_000_000;
    public static final int LINE_BYTES = 128 << 20;
    public static final int XZ_DICTIONARY_BYTES = 300 << 20;

    /** Compressed data may grow to this size at any ratio, and beyond it by {@link #EXPANSION} at most. */
    private static final long FREE_EXPANSION_BYTES = 1L << 30;

    private static final int EXPANSION = 500;

    private static final long BYTES_PER_ROW = 16;

    private Limits() {}

    public static BadInputException exceeded(String place, String things, long limit) {
        return new BadInputException(
                Text.format("%s: there are more than %,d %s, which is the limit", place, limit, things));
    }

    public static void requireExpansion(String source, long compressed, long expanded) {
        if (expanded > FREE_EXPANSION_BYTES && expanded > EXPANSION * compressed) {
            throw new BadInputException(source + ": it expands to over 1 GiB and over " + EXPANSION
                    + " times its size, which is the limit. If that is right, unpack it first");
        }
    }

    /**
     * Returns the refusal of a read that filled the memory.
     *
     * @param bytes what the part read so far would need
     * @param share how much of the whole that part is, or NaN if unknown
     */
    public static BadInputException outOfMemory(String what, double bytes, double share) {
        double whole = Math.max(bytes, 1.2 * Runtime.getRuntime().maxMemory());
        return share > 0
                ? tooLarge(what + " needs about ", Math.max(whole, bytes / share))
                : tooLarge(what + " needs at least ", whole);
    }

    /** Refuses more rows than the heap has room for, even with their features on disk: each keeps its label and target there. */
    public static void requireRoomForRows(String source, long rows, double share) {
        if (rows > ARRAY) {
            throw exceeded(source, "rows", ARRAY);
        }
        if (BYTES_PER_ROW * rows > Runtime.getRuntime().maxMemory()) {
            throw outOfMemory(source + ": the data", (double) BYTES_PER_ROW * rows, share);
        }
    }

    /** Refuses work that needs more bytes than the heap may grow to; {@code what} starts the message. */
    public static void requireMemory(String what, double bytes) {
        if (bytes > Runtime.getRuntime().maxMemory()) {
            throw tooLarge(what + " needs about ", bytes);
        }
    }

    private static BadInputException tooLarge(String start, double bytes) {
        return new BadInputException(Text.format(
                "%s%s of memory, but Java may use %s. Raise that with -Xmx, for the command as SURESTEP_OPTS=-Xmx%.0fg",
                start,
                Text.bytes(bytes),
                Text.bytes((double) Runtime.getRuntime().maxMemory()),
                Math.ceil(1.3 * bytes / (1 << 30))));
    }
}
