package dev.surestep.models.internal.output;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes a table a row at a time. */
public interface Sink {
    /** Begins a batch. All have the same headings. */
    void begin(List<Column> columns) throws IOException;

    /** Takes a row's cells, or null for a row that was skipped. */
    void add(String @Nullable [] cells) throws IOException;

    void finish() throws IOException;
}
