package dev.surestep.sources.internal;

import dev.surestep.models.internal.read.Format;
import dev.surestep.models.internal.read.KeyedRows;
import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.Batches;
import dev.surestep.models.internal.read.table.ValueBatches;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/** JSON objects as rows: one on each line, or all in one array. */
public final class JsonFormat implements Format {
    @Override
    public boolean reads(Input input) {
        return Pattern.compile("\\s*\\[?\\s*\\{")
                .matcher(new String(input.head(), StandardCharsets.ISO_8859_1))
                .lookingAt();
    }

    @Override
    public Batches open(Input input, ReadPlan plan) {
        JsonObjects objects = new JsonObjects(input);
        return new ValueBatches(new KeyedRows(input.name, "line", objects::next, input::progress), plan);
    }
}
