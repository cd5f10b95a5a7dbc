package dev.surestep.models.internal.read.input;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;

/** Gives the lines of several files numbers that tell the files apart. */
public final class FileLines {
    /** A double holds such numbers exactly for a million files. */
    private static final int LINE_BITS = 33;

    private final List<LongFunction<String>> files = new ArrayList<>();

    /** Begins the next file, given what names its lines. */
    public void add(LongFunction<String> places) {
        files.add(places);
    }

    /** Returns what is added to the lines of the latest file. */
    public long base() {
        return (files.size() - 1L) << LINE_BITS;
    }

    public String place(long number) {
        return files.get((int) (number >>> LINE_BITS)).apply(number & ((1L << LINE_BITS) - 1));
    }
}
