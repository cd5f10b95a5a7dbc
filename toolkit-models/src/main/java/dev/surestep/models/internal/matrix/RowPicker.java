package dev.surestep.models.internal.matrix;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.RandomOrder;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns samples into ascending row numbers, which memory serves faster than the random order. Not for sharing. */
public final class RowPicker implements Function<Sample, int[]> {
    private final int rows;
    private int[] all = {};
    private @Nullable Sample lastSample;
    private int[] last = {};

    public RowPicker(int rows) {
        this.rows = rows;
    }

    /** Returns the sample's rows, which the caller must not change. */
    @Override
    public int[] apply(Sample sample) {
        if (sample.to() > rows) {
            throw new BadInputException(
                    "a sample reaches position " + sample.to() + ", but there are " + rows + " rows");
        }
        if (sample.size() == rows) {
            if (all.length < rows) {
                all = range(rows);
            }
            return all;
        }
        if (!sample.equals(lastSample)) {
            last = pick(sample);
            lastSample = sample;
        }
        return last;
    }

    /** Returns 0, 1, …, count − 1. */
    public static int[] range(int count) {
        int[] range = new int[count];
        for (int i = 0; i < count; i++) {
            range[i] = i;
        }
        return range;
    }

    private int[] pick(Sample sample) {
        RandomOrder order = new RandomOrder(sample.seed(), rows);
        int[] picked = new int[(int) sample.size()];
        for (int i = 0; i < picked.length; i++) {
            picked[i] = (int) order.row(sample.from() + i);
        }
        if (picked.length < rows / 1024) {
            Arrays.sort(picked);
            return picked;
        }
        BitSet marks = new BitSet(rows);
        for (int row : picked) {
            marks.set(row);
        }
        for (int i = 0, row = -1; i < picked.length; i++) {
            row = marks.nextSetBit(row + 1);
            picked[i] = row;
        }
        return picked;
    }
}
