package dev.surestep.models.internal.task;

import dev.surestep.core.Objective;
import dev.surestep.core.Solver;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.term.Spread;
import dev.surestep.models.internal.term.Terms;
import java.util.List;
import java.util.Map;

/** One fit's objective, with the way between its points and a model's layers. Closing frees its native memory. */
public interface Problem extends AutoCloseable {
    Objective objective();

    /** Returns the point that some layers stand for, or the usual start if there are none. */
    double[] start(List<Layer> layers);

    /** Returns what a model should remember of this fit, beside its task and recipe. */
    default Map<String, String> provenance() {
        return Map.of();
    }

    /** Returns the layers that a point stands for, in the units of the data. */
    List<Layer> layers(double[] point);

    /** Returns what the inputs of the first of those layers are. */
    default Terms terms(double[] point) {
        return Terms.PLAIN;
    }

    /** Returns the mean and the standard deviation of each feature, if that takes less than reading the rows one by one. */
    default Spread spread() {
        return Spread.UNKNOWN;
    }

    /** Returns a solver as it must run on this problem. */
    default Solver solver(Solver given) {
        return given;
    }

    @Override
    void close();
}
