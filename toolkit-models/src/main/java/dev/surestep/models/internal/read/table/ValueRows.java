package dev.surestep.models.internal.read.table;

import java.util.BitSet;
import java.util.List;

/** A source whose cells are values with types, which need no parsing. {@link Values} says what each type means. */
public interface ValueRows {
    /** Returns what to call the table in messages. */
    String source();

    List<String> names();

    /** Sets the cells of the next rows, as many as the batch takes or fewer; none at the end. */
    void fill(ValueBatch batch);

    /** Returns what a row is called before its number. */
    default String rowName() {
        return "row";
    }

    /** Says that the cells of other columns may stay unset. */
    default void narrowTo(BitSet columns) {}

    /** Returns the share that has been read, or NaN. */
    default double progress() {
        return Double.NaN;
    }

    default void close() {}
}
