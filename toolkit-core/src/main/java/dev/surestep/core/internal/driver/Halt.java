package dev.surestep.core.internal.driver;

import dev.surestep.core.Stop;

/** Ends a run from wherever the reason arises. No solver catches it. */
public final class Halt extends RuntimeException {
    private static final long serialVersionUID = 1;

    public final Stop stop;
    final String reason;

    public Halt(Stop stop, String reason) {
        super(reason, null, false, false);
        this.stop = stop;
        this.reason = reason;
    }
}
