package dev.surestep.sources.internal;

import dev.surestep.models.internal.read.Format;
import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.Batches;
import dev.surestep.models.internal.read.table.ValueBatches;
import java.nio.charset.StandardCharsets;

/** Apache Parquet. */
public final class ParquetFormat implements Format {
    @Override
    public boolean reads(Input input) {
        return new String(input.head(), StandardCharsets.ISO_8859_1).startsWith("PAR1");
    }

    @Override
    public Batches open(Input input, ReadPlan plan) {
        return new ValueBatches(ParquetRows.open(input), plan);
    }
}
