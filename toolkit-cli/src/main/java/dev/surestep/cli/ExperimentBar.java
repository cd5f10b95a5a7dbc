package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import dev.surestep.models.Experiment;
import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Shows an experiment's progress and the time left: as a bar on a terminal, and otherwise as a line for each saved run. */
final class ExperimentBar implements Experiment.Listener, AutoCloseable {
    private final StatusBar bar = new StatusBar("comparing");
    private final PrintWriter err;
    private final @Nullable Path folder;
    private String announced = "";

    ExperimentBar(PrintWriter err, @Nullable Path folder) {
        this.err = err;
        this.folder = folder;
    }

    @Override
    public void resumed(int done, int total) {
        if (done > 0) {
            err.println("note: " + done + " of " + total + " runs are already in " + folder);
        }
    }

    @Override
    public void running(String run, double share, double secondsLeft) {
        bar.show(share, () -> timeLeft(secondsLeft) + run);
        if (!StatusBar.isShown() && folder != null && !run.equals(announced)) {
            announced = run;
            err.println(Text.format("%3.0f%%, %srunning %s", 100 * share, timeLeft(secondsLeft), run));
        }
    }

    private static String timeLeft(double seconds) {
        long whole = (long) Math.ceil(seconds);
        return Double.isNaN(seconds)
                ? ""
                : Text.format("%d:%02d:%02d left, ", whole / 3600, whole / 60 % 60, whole % 60);
    }

    @Override
    public void close() {
        bar.close();
    }
}
