package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import java.util.BitSet;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The rows of a read that cannot be used. It refuses the first, unless they are to be skipped. */
public final class BadRows {
    private final boolean skips;
    private final BitSet rows = new BitSet();
    private String firstFault = "";
    private long firstRow = Long.MAX_VALUE;

    /** The rows, and the bad ones, in the parts before this one. */
    private long before;

    private long count;

    public BadRows(boolean skips) {
        this.skips = skips;
    }

    public boolean skips() {
        return skips;
    }

    /** Adds a row of the present part. One without a fault is only empty, and is always skipped. */
    public void add(int row, String fault) {
        if (!skips && !fault.isEmpty()) {
            throw Faults.badRow(fault);
        }
        if (!rows.get(row) && !fault.isEmpty() && before + row < firstRow) {
            firstRow = before + row;
            firstFault = fault;
        }
        rows.set(row);
    }

    public void add(BitSet more, IntFunction<String> fault) {
        more.andNot(rows);
        if (!more.isEmpty()) {
            add(more.nextSetBit(0), fault.apply(more.nextSetBit(0)));
        }
        rows.or(more);
    }

    public boolean isEmpty() {
        return rows.isEmpty();
    }

    /** Returns the other rows of a part. */
    public int[] others(int all) {
        return IntStream.range(0, all).filter(row -> !rows.get(row)).toArray();
    }

    /** Returns the bad rows of a part with so many in all, and begins the next. */
    public int[] endPart(int all) {
        int[] bad = rows.stream().toArray();
        before += all;
        count += bad.length;
        rows.clear();
        return bad;
    }

    /** Says how many rows were skipped, or refuses a source that has no others. */
    public void finish(String source) {
        if (count == before && count > 0) {
            throw new BadInputException(source + ": every row is bad; the first: " + firstFault);
        }
        if (!firstFault.isEmpty()) {
            Faults.log()
                    .warn(Text.format(
                            "skipped %s of %,d as bad; the first: %s", Faults.rows(count), before, firstFault));
        }
    }
}
