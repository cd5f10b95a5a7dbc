package dev.surestep.models.internal.output;

import dev.surestep.models.internal.data.CellType;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Parquet, which another module writes. It is found by {@link ServiceLoader}. */
public interface TypedFormat {

    /** Writes rows, which may be gone through several times. An empty cell is a gap. */
    void write(List<String> names, List<CellType> types, Iterable<String[]> rows, OutputStream out) throws IOException;
}
