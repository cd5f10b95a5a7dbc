package dev.surestep.models.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;

/** The stated limits on input, which {@code docs/data.md} lists, and the refusal of work that memory cannot hold. */
public final class Limits {
    public static final int CLASSES = 10_000;
    /** The longest Java array, which bounds rows, stored entries and weights. */
    public static final int ARRAY = Integer.MAX_VALUE - 16;

    private Limits() {}

    /** Refuses work that needs more bytes than the heap may grow to; {@code what} starts the message. */
    public static void requireMemory(String what, double bytes) {
        long limit = Runtime.getRuntime().maxMemory();
        if (bytes > limit) {
            throw new BadInputException(Text.format(
                    "%s needs about %s of memory, but Java may use %s. Raise that with -Xmx, for the command as SURESTEP_OPTS=-Xmx%.0fg",
                    what, Text.bytes(bytes), Text.bytes((double) limit), Math.ceil(1.3 * bytes / (1 << 30))));
        }
    }
}
