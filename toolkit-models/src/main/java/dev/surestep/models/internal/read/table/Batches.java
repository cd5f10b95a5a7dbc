package dev.surestep.models.internal.read.table;

import dev.surestep.models.internal.cells.CellsBuilder;
import java.util.BitSet;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** The seam of all sources that have columns. A source knows its format; what a text means is decided after it. */
public interface Batches extends AutoCloseable {
    Header header();

    /** Returns the next rows, or null at the end. They stay as they are until the call after the next one. */
    @Nullable
    Batch next();

    /** Says that no other columns will be copied. */
    default void narrowTo(BitSet columns) {}

    /** Returns the share that has been read, or NaN. */
    double progress();

    @Override
    void close();

    /** Some rows, column by column. */
    interface Batch {
        int rows();

        /** Returns the number by which {@link Header#places} names a row. */
        long line(int row);

        /** Hands one column's cells to a builder. Threads may do so for different builders at once. */
        void copy(int column, CellsBuilder builder);

        /** Returns what is wrong with each row that could not be split into cells, and has empty ones in their place. */
        SortedMap<Integer, String> faults();

        /** Returns the weight that the format itself gives a row. */
        default double weight(int row) {
            return 1;
        }
    }
}
