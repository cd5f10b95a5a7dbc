package dev.surestep.models;

import dev.surestep.core.internal.Checks;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.read.ReadPlan;
import java.util.Objects;

/**
 * How to read a {@link Dataset}. The defaults work everything out from the content; the other settings are for files
 * that are ambiguous. Options are immutable: each {@code with} method returns a changed copy.
 */
public final class ReadOptions {
    final ReadPlan plan;

    private ReadOptions(ReadPlan plan) {
        this.plan = plan;
    }

    /** Returns the options for reading training data. */
    public static ReadOptions defaults() {
        return new ReadOptions(new ReadPlan());
    }

    /** Returns the options for reading rows that a model will predict: a table's columns are read as in training. */
    public static ReadOptions forModel(Model model) {
        return forSchema(model.data.schema());
    }

    /** Returns the options for reading rows for a model with these columns. */
    static ReadOptions forSchema(Schema schema) {
        ReadPlan plan = new ReadPlan();
        plan.schema = schema;
        return new ReadOptions(plan);
    }

    /**
     * Names a table's label column, by its heading or its position from 1. Otherwise it is the column with a customary
     * name such as {@code label}, {@code target} or {@code class}, or else the last.
     */
    public ReadOptions withLabel(String column) {
        ReadPlan next = plan.copy();
        next.label = Objects.requireNonNull(column);
        return new ReadOptions(next);
    }

    /** Sets how many threads parse LIBSVM text. The default is one for each processor, and the result is the same. */
    public ReadOptions withThreads(int threads) {
        ReadPlan next = plan.copy();
        next.threads = (int) Checks.positive("threads", threads);
        return new ReadOptions(next);
    }
}
