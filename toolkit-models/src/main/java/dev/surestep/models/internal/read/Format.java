package dev.surestep.models.internal.read;

import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.Batches;

/** A format that another module reads. It is found by {@link ServiceLoader}, and only for input that is not plain text. */
public interface Format {
    boolean reads(Input input);

    /** Opens the input, which the caller closes after the result. */
    Batches open(Input input, ReadPlan plan);
}
