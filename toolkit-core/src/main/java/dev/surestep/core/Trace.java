package dev.surestep.core;

import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.driver.SearchStep;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A listener that records a run. An entry costs half a pass, so after the first 100 it keeps at most four for each pass
 * of the run, and always the last. Use one trace for one run.
 */
public final class Trace implements Consumer<Progress> {
    private static final int FREE_ENTRIES = 100;
    private static final int ENTRIES_PER_PASS = 4;

    private final List<Entry> entries = new ArrayList<>();
    private final Map<Long, StepControl> steps = new HashMap<>();

    /**
     * The state after one iteration; see {@link Progress}.
     *
     * @param iteration the iterations so far
     * @param passes the passes so far
     * @param seconds the seconds so far
     * @param objective the objective on all rows
     * @param stepSize the step size
     * @param gradientBatch the rows behind the gradient
     * @param functionBatch the rows behind the values
     */
    public record Entry(
            long iteration,
            double passes,
            double seconds,
            double objective,
            double stepSize,
            long gradientBatch,
            long functionBatch) {}

    /** Creates an empty trace. */
    public Trace() {}

    @Override
    public void accept(Progress progress) {
        if (!progress.isLast() && entries.size() >= FREE_ENTRIES + ENTRIES_PER_PASS * progress.passes()) {
            return;
        }
        int last = entries.size() - 1;
        if (last > 0 && entries.get(last).iteration() == progress.iteration()) {
            entries.remove(last);
        }
        progress.stepControl().ifPresent(step -> steps.put(progress.iteration(), step));
        entries.add(new Entry(
                progress.iteration(),
                progress.passes(),
                progress.seconds(),
                progress.objective(),
                progress.stepSize(),
                progress.gradientBatch(),
                progress.functionBatch()));
    }

    /** Returns the entries so far. */
    public List<Entry> entries() {
        return List.copyOf(entries);
    }

    /** Returns what an adaptive search did in an entry's iteration. */
    public Optional<StepControl> stepControl(Entry entry) {
        return Optional.ofNullable(steps.get(entry.iteration()));
    }

    /** Writes the entries as CSV, replacing the file atomically. */
    public void save(Path file) {
        StringBuilder csv = new StringBuilder(
                "iteration,passes,seconds,objective,step,gradient_batch,function_batch," + SearchStep.COLUMNS + "\n");
        for (Entry entry : entries) {
            csv.append(Text.format(
                    "%d,%s,%s,%s,%s,%d,%d,%s\n",
                    entry.iteration(),
                    entry.passes(),
                    entry.seconds(),
                    entry.objective(),
                    entry.stepSize(),
                    entry.gradientBatch(),
                    entry.functionBatch(),
                    SearchStep.cells(steps.get(entry.iteration()))));
        }
        SafeFiles.write(file, out -> out.write(csv.toString().getBytes(StandardCharsets.UTF_8)));
    }
}
