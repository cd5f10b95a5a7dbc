package dev.surestep.models.internal.experiment;

import dev.surestep.models.internal.data.Table;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A case that every solver has accepted, with what that trial showed.
 *
 * @param source the case
 * @param test its test rows
 * @param settings the problem with its defaults resolved, and fingerprints of its data
 * @param certified whether a run can prove its gap
 * @param scoring how a network, which has no single optimum, is scored along its run; null for any other problem
 */
public record CheckedCase(
        Case source,
        @Nullable Table test,
        Map<String, String> settings,
        boolean certified,
        @Nullable Scoring scoring) {
    /** What {@link Point#score} measures. */
    public record Scoring(Table rows, boolean isTest, boolean isAccuracy) {
        String name() {
            return (isTest ? "test " : "training ") + (isAccuracy ? "accuracy" : "RMSE");
        }
    }

    public String name() {
        return source.name();
    }

    public boolean network() {
        return scoring != null;
    }

    /** Returns the problem on which a tight run of auto finds this one's optimum; null if there is none. */
    @Nullable
    CheckedCase reference() {
        if (certified) {
            return this;
        }
        Case mean = source.exactMean();
        return mean == null ? null : new CheckedCase(mean, null, settings, false, null);
    }
}
