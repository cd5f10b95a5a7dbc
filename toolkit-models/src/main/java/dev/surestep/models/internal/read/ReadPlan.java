package dev.surestep.models.internal.read;

import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Schema;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How to read a source. Null leaves a choice to the reader. A plan is filled in once and then only read. */
public final class ReadPlan {
    public int threads = Workers.available();
    /** True for a delimited table, false for LIBSVM text. */
    public @Nullable Boolean table;

    public @Nullable Charset encoding;
    public @Nullable Character separator;
    public @Nullable Character decimalMark;
    public @Nullable Boolean header;
    public @Nullable String label;
    public List<String> textColumns = List.of();
    /** The columns of the model that the rows are for; null when reading to train. */
    public @Nullable Schema schema;

    public ReadPlan copy() {
        ReadPlan copy = new ReadPlan();
        copy.threads = threads;
        copy.table = table;
        copy.encoding = encoding;
        copy.separator = separator;
        copy.decimalMark = decimalMark;
        copy.header = header;
        copy.label = label;
        copy.textColumns = textColumns;
        copy.schema = schema;
        return copy;
    }
}
