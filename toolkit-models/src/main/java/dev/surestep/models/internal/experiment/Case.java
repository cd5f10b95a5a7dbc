package dev.surestep.models.internal.experiment;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.models.Evaluation;
import dev.surestep.models.internal.data.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One problem of an experiment. */
public sealed interface Case permits TrainingCase, ObjectiveCase {
    /** How a run ended, and how its model did on the test rows. */
    record Ending(Report report, @Nullable Evaluation test) {}

    /** Returns what the results call it. */
    String name();

    /** Returns its size and kind, in a few words. */
    String summary();

    /** Starts each solver and stops it before its first step, by when it has refused whatever it cannot take. */
    CheckedCase check(List<Solver> solvers);

    Ending run(Solver solver, @Nullable Recorder recorder, @Nullable Table test);

    /** Returns the problem without its noise, if that is known. */
    default @Nullable Case exactMean() {
        return null;
    }
}
