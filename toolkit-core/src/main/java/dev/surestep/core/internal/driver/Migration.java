package dev.surestep.core.internal.driver;

import dev.surestep.core.internal.Archive;
import java.util.Set;

/**
 * Turns the checkpoint of an earlier release into one of today's. An entry that a solver asks for and the file lacks keeps its first
 * value, and one that nobody asks for is ignored; so only entries that changed their name or their meaning are listed here.
 */
public final class Migration {
    /** Earlier releases worked out the start of the same fit in other ways. */
    static final Set<String> UNCOMPARED = Set.of("start");

    private Migration() {}

    /** Under bounds, auto once ran general methods in scaled variables. Such a run goes on with its method. */
    public static boolean mayUseOwnSearch(Plan plan) {
        return !Boolean.TRUE.equals(Checkpoint.has(plan.checkpoint, Driver.RESCALED));
    }

    static void apply(Archive archive) {
        if (!archive.has("judge.gain-to-prove")) {
            // The bounds of release 1.0 made no allowance for rounding.
            archive.rename("judge\\.(lower-bound|latest-estimate|prove-below)", "unused.$0");
        }
        if (!archive.has("solver.steps-on-sample")) {
            // These belonged to other methods that auto once ran.
            archive.rename("solver\\.(here|memory)\\..*", "unused.$0");
        }
        archive.rename("(solver\\.newton\\.curvature\\.(?:step|change))\\.(\\d+)", "$1$2");
    }
}
