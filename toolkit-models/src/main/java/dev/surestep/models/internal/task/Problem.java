package dev.surestep.models.internal.task;

import dev.surestep.core.Objective;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One fit's objective, with the way between its points and a model's layers. Closing frees its native memory. */
public interface Problem extends AutoCloseable {
    Objective objective();

    /** Returns the point to start from, which is an earlier model's if there is one. */
    double[] start(@Nullable ModelData earlier);

    /** Returns the layers that a point stands for, in the units of the data. */
    List<Layer> layers(double[] point);

    @Override
    void close();
}
