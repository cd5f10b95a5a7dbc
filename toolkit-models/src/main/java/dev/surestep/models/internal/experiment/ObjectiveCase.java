package dev.surestep.models.internal.experiment;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Objective;
import dev.surestep.core.Objectives;
import dev.surestep.core.Sample;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.models.internal.data.Table;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Any objective, from a start. */
public record ObjectiveCase(String name, Objective objective, double[] start) implements Case {
    private static final int FINGERPRINT_ROWS = 1000;

    @Override
    public String summary() {
        return Text.format(
                "%,d variables, %s",
                objective.dimension(),
                objective.rows() == Objective.ENDLESS
                        ? "an endless stream"
                        : objective.rows() == 1
                                ? "a deterministic function"
                                : Text.format("%,d rows", objective.rows()));
    }

    @Override
    public CheckedCase check(List<Solver> solvers) {
        solvers.stream().skip(1).forEach(this::start);
        return new CheckedCase(this, null, settings(), start(solvers.get(0)).certified, null);
    }

    private Started start(Solver solver) {
        Solver stopping = solver.withListener(progress -> {
            throw new Started(progress, null);
        });
        try {
            return Started.by(() -> stopping.minimize(objective, start));
        } catch (BadInputException e) {
            throw new BadInputException(name + ": " + e.getMessage(), e);
        }
    }

    /** Code has no fingerprint, so what it gives at the start stands in for one. */
    private Map<String, String> settings() {
        Map<String, String> settings =
                new LinkedHashMap<>(Structured.of(objective).identity());
        Sample sample = new Sample(0, 0, Math.min(FINGERPRINT_ROWS, objective.rows()));
        settings.put("size", summary());
        settings.put("start", Integer.toHexString(Arrays.hashCode(start)));
        settings.put(
                "first-value",
                Text.format("%.6g", objective.value(start, sample).value()));
        return settings;
    }

    @Override
    public Ending run(Solver solver, @Nullable Recorder recorder, @Nullable Table test) {
        Solver traced = recorder == null ? solver : solver.withListener(recorder::see);
        return new Ending(traced.minimize(objective, start).report(), null);
    }

    @Override
    public @Nullable Case exactMean() {
        Objective mean = Structured.of(objective).expectation();
        return mean == null
                ? null
                : new ObjectiveCase(name, Objectives.withProximal(mean, objective.proximal()), start);
    }
}
