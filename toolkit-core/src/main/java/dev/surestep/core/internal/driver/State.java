package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Saves and restores through the same lines, so the two cannot drift apart: {@code step = state.number("step", step)}
 * stores the value when saving and returns the stored one when restoring. The names are part of the checkpoint format.
 */
public final class State {
    private final Archive archive;
    private final Mode mode;
    private final boolean restoring;
    private final String prefix;

    /** What is done with the archive. */
    enum Mode {
        SAVING,
        RESTORING,
        /** Restoring from an earlier release, where a value that was not saved stays as it is. */
        MIGRATING
    }

    State(Archive archive, Mode mode, String prefix) {
        this.archive = archive;
        this.mode = mode;
        restoring = mode != Mode.SAVING;
        this.prefix = prefix;
    }

    public boolean isRestoring() {
        return restoring;
    }

    /** Returns false when restoring from a checkpoint that lacks the name. */
    public boolean has(String name) {
        return !restoring || archive.has(prefix + name);
    }

    /** Returns the state of a part, whose names cannot clash with others. */
    public State within(String part) {
        return new State(archive, mode, prefix + part + ".");
    }

    /** Saves or restores a vector whose stored length must be that of {@code value}. */
    public double[] vector(String name, double[] value) {
        if (restoring) {
            return mode == Mode.MIGRATING && !has(name) ? value : archive.numbers(prefix + name, value.length);
        }
        archive.putNumbers(prefix + name, value);
        return value;
    }

    /** Saves or restores a vector that may be absent. */
    public double @Nullable [] optionalVector(String name, double @Nullable [] value, int length) {
        if (restoring) {
            return archive.has(prefix + name) ? archive.numbers(prefix + name, length) : null;
        }
        return value == null ? null : vector(name, value);
    }

    public double number(String name, double value) {
        return vector(name, new double[] {value})[0];
    }

    /** Saves or restores a number that must be finite and not negative. */
    public double size(String name, double value) {
        double stored = number(name, value);
        archive.require(stored >= 0 && Double.isFinite(stored), prefix + name + " is out of range");
        return stored;
    }

    /** Saves or restores a vector that must be finite, because a run may return it. */
    double[] point(String name, double[] value) {
        double[] stored = vector(name, value);
        archive.require(Vectors.isFinite(stored), prefix + name + " is not finite");
        return stored;
    }

    /** Saves or restores a whole number from {@code least} to {@code most}, which must be below 2⁵³. */
    public long count(String name, long value, long least, long most) {
        double stored = number(name, (double) value);
        archive.require(stored >= least && stored <= most, prefix + name + " is out of range");
        return (long) stored;
    }

    public long count(String name, long value) {
        return count(name, value, 0, 1L << 53);
    }

    public boolean flag(String name, boolean value) {
        return count(name, value ? 1 : 0, 0, 1) == 1;
    }

    /** Saves or restores an estimate with a gradient, which may be absent. */
    public @Nullable Estimate estimate(String name, @Nullable Estimate value, int dimension) {
        double[] gradient = optionalVector(name + ".gradient", value == null ? null : value.gradient(), dimension);
        if (gradient == null) {
            return null;
        }
        double[] moments = vector(
                name + ".moments",
                value == null
                        ? new double[4]
                        : new double[] {
                            (double) value.count(), value.value(), value.valueVariance(), value.gradientVariance()
                        });
        return new Estimate((long) moments[0], moments[1], moments[2], gradient, moments[3]);
    }
}
