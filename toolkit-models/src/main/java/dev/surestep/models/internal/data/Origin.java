package dev.surestep.models.internal.data;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The cells that a table's features were made from, so that they can be made again for other rows or another model. */
public interface Origin {
    /** Returns the cells of the given rows, in that order. */
    Origin select(int[] rows);

    /** Learns the features from these rows alone. Rows that were read for a model keep that model's. */
    Schema.Named learn();

    /** Returns the features of these rows under a schema, whose columns are found by name. */
    Matrix encode(Schema.Named schema);

    /** Returns a hash of each row's cells, which does not depend on what was learnt from them. */
    long[] hashes();

    /** Returns the cells of the columns that were kept as text, under their headings. */
    Map<String, List<String>> keptColumns();

    /** Returns what each of those columns was in its source; one of text has no entry. */
    Map<String, CellType> keptTypes();

    /** Returns whether the file or the user said that the labels are numbers or categories, or null. */
    @Nullable
    ColumnType labelType();
}
