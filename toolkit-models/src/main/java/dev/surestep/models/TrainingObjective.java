package dev.surestep.models;

import dev.surestep.core.Objective;
import dev.surestep.core.Result;

/**
 * What a {@link Trainer} minimises on some data, with its fast kernels and its certificate. It serves one thread at a
 * time, and holds threads and native memory until it is closed. Only {@link Trainer#objective} makes one.
 *
 * <p>The variables are Surestep's own, and need not be the model's weights; {@link #model} turns a point into those.
 *
 * @param <M> the kind of model
 */
public interface TrainingObjective<M extends Model> extends Objective, AutoCloseable {
    /** Returns the point that the trainer would start from. A network cannot start from zero. */
    double[] start();

    /** Returns the model that a solver's result stands for. */
    M model(Result result);

    @Override
    void close();
}
