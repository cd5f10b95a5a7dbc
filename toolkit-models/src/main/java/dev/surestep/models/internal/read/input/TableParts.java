package dev.surestep.models.internal.read.input;

import dev.surestep.models.internal.data.Table;
import org.jspecify.annotations.Nullable;

/** A source that is open, and gives its rows as one table or as several. */
public interface TableParts extends AutoCloseable {
    /** Returns the next rows, up to about so many bytes of cells, or null at the end. If all of them are bad, the table has no rows. */
    @Nullable
    Table next(long bytes);

    @Override
    void close();
}
