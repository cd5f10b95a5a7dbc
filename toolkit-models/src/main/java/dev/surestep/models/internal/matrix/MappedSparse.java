package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.storage.Longs;
import dev.surestep.models.internal.storage.Pages;
import java.util.Arrays;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.stream.LongStream;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;

/** Compressed sparse rows that lie on disk, because the heap has no room for them. */
public final class MappedSparse implements Matrix {
    private final int columns;
    private final Longs starts;
    private final Pages indices;
    private final @Nullable Pages values;
    private final DoubleAccumulator largest = new DoubleAccumulator(Math::max, 0);

    /** Takes where each row begins and the last one ends. Every row must be set before the matrix is shared. */
    public MappedSparse(int columns, Longs starts, boolean allOnes) {
        this.columns = columns;
        this.starts = starts;
        indices = new Pages(Integer.BYTES * entries());
        values = allOnes ? null : new Pages(Double.BYTES * entries());
    }

    /** Sets a row from the first entries of two arrays. Threads may set different rows at once. */
    public void setRow(int row, int[] rowColumns, double[] rowValues) {
        long start = starts.get(row);
        int count = (int) (starts.get(row + 1L) - start);
        largest.accumulate(Vectors.largest(rowValues, count));
        for (int e = 0; e < count; e++) {
            indices.setInt(start + e, rowColumns[e]);
            if (values != null) {
                values.setDouble(start + e, rowValues[e]);
            }
        }
    }

    @Override
    public int rows() {
        return (int) starts.size() - 1;
    }

    @Override
    public int columns() {
        return columns;
    }

    @Override
    public long entries() {
        return starts.get(rows());
    }

    @Override
    public int copyRow(int row, int[] rowColumns, double[] rowValues) {
        long start = starts.get(row);
        int count = (int) (starts.get(row + 1L) - start);
        indices.getInts(start, rowColumns, 0, count);
        if (values == null) {
            Arrays.fill(rowValues, 0, count, 1);
        } else {
            values.getDoubles(start, rowValues, 0, count);
        }
        return count;
    }

    @Override
    public double get(int row, int column) {
        for (long e = starts.get(row), end = starts.get(row + 1L); e < end && indices.getInt(e) <= column; e++) {
            if (indices.getInt(e) == column) {
                return values == null ? 1 : values.getDouble(e);
            }
        }
        return 0;
    }

    @Override
    public double largest() {
        return largest.get();
    }

    @Override
    public Storage storage() {
        return new Storage(0, (double) entries() / rows());
    }

    @Override
    public boolean isIndicators() {
        return values == null;
    }

    @Override
    public boolean isMapped() {
        return true;
    }

    @Override
    public Products products(int outputs) {
        return new GatheredProducts(this, outputs);
    }

    /** Gives the checksum of the same rows on the heap, so that a checkpoint does not depend on the memory. */
    @Override
    public void addTo(Checksum checksum) {
        for (long from = 0; from < starts.size(); from += 1024) {
            Checksums.add(
                    checksum,
                    LongStream.range(from, Math.min(starts.size(), from + 1024))
                            .mapToInt(row -> (int) starts.get(row))
                            .toArray());
        }
        indices.addTo(checksum);
        if (values != null) {
            values.addTo(checksum);
        }
    }
}
