package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import java.util.function.Supplier;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressState;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error. It shows only on a terminal, only once work has taken a moment, and leaves no trace. */
final class StatusBar implements AutoCloseable {
    /** Java cannot tell whether standard error is a terminal, so the launcher passes its width if it is. */
    private static final int COLUMNS = Integer.getInteger("surestep.columns", 0);

    static final String ERASE = COLUMNS > 0 ? "\r\u001b[K" : "";

    private static final long QUIET_NANOS = 300_000_000;
    private static final int STEPS = 100;
    private static final int WIDTH = 20;

    private final String task;
    private final long begun = System.nanoTime();
    private @Nullable ProgressBar bar;
    private boolean erased;

    StatusBar(String task) {
        this.task = task;
    }

    static boolean isShown() {
        return COLUMNS > 0;
    }

    /** Shows a share from 0 to 1, and some words after it. */
    void show(double share, Supplier<String> detail) {
        if (!isShown() || System.nanoTime() - begun < QUIET_NANOS) {
            return;
        }
        if (bar == null) {
            bar = new ProgressBarBuilder()
                    .setTaskName(task)
                    .setInitialMax(STEPS)
                    .setUpdateIntervalMillis(100)
                    .continuousUpdate()
                    .setRenderer(StatusBar::render)
                    .setConsumer(new DelegatingProgressBarConsumer(this::draw, Math.min(110, COLUMNS - 1)))
                    .build();
        }
        bar.setExtraMessage(detail.get()).stepTo((long) (STEPS * Math.max(0, Math.min(1, share))));
    }

    /** The library's own line counts steps and guesses the time left, and neither means anything here. */
    private static String render(ProgressState state, int columns) {
        int filled = (int) (WIDTH * state.getNormalizedProgress());
        String line = Text.format(
                "%s [%s%s] %d s, %s",
                state.getTaskName(),
                "=".repeat(filled),
                " ".repeat(WIDTH - filled),
                state.getTotalElapsed().toSeconds(),
                state.getExtraMessage());
        return line.substring(0, Math.min(line.length(), Math.max(0, columns)));
    }

    @Override
    public void close() {
        if (bar != null) {
            bar.close();
            erase();
        }
    }

    /** The library draws from its own thread, and once more after it is closed. */
    private synchronized void draw(String line) {
        if (!erased) {
            System.err.print(ERASE + line);
        }
    }

    private synchronized void erase() {
        erased = true;
        System.err.print(ERASE);
    }
}
