package dev.surestep.models.internal.read.input;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Faults;

/** A fault in a line whose number is known only relative to its block, until the blocks before it are counted. */
public final class LineFault extends RuntimeException {
    public static final String ZERO_BYTE = "it holds a zero byte, so the file is damaged or is not text";

    private static final long serialVersionUID = 1;

    /** How many lines of the block come before the faulty one. */
    public final int linesBefore;

    public LineFault(int linesBefore, String cause) {
        super(cause, null, false, false);
        this.linesBefore = linesBefore;
    }

    public String in(String source, long firstLine) {
        return Faults.place(source, firstLine + linesBefore) + ": " + getMessage();
    }

    public BadInputException at(String source, long firstLine) {
        return new BadInputException(in(source, firstLine));
    }
}
