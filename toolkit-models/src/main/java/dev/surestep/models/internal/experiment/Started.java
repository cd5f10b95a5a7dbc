package dev.surestep.models.internal.experiment;

import dev.surestep.core.Progress;
import dev.surestep.models.internal.model.ModelData;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a listener throws to end a trial run before its first step. */
final class Started extends RuntimeException {
    private static final long serialVersionUID = 1;

    final boolean certified;
    private final transient @Nullable ModelData model;

    Started(Progress progress, @Nullable ModelData model) {
        super(null, null, false, false);
        certified = progress.relativeGap().isPresent();
        this.model = model;
    }

    static Started by(Runnable trial) {
        try {
            trial.run();
        } catch (Started started) {
            return started;
        }
        throw new IllegalStateException("a solver never called its listener");
    }

    ModelData model() {
        return Objects.requireNonNull(model);
    }
}
