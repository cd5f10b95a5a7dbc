package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;

/** What is wrong with a cell, to be given a place by the caller that knows it. */
public final class CellFault extends RuntimeException {
    private static final long serialVersionUID = 1;

    public CellFault(String cause) {
        super(cause, null, false, false);
    }

    public BadInputException at(String row, String column) {
        return new BadInputException(Faults.place(row, column) + ": " + getMessage());
    }
}
