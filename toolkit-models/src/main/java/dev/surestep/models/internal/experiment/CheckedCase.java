package dev.surestep.models.internal.experiment;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.model.Metrics;
import dev.surestep.models.internal.model.ModelData;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A case that every solver has accepted, with what that trial showed.
 *
 * @param source the case
 * @param test its test rows
 * @param settings the problem with its defaults resolved, and fingerprints of its data
 * @param certified whether a run can prove its gap
 * @param network whether the model has hidden layers, and so no single optimum
 */
public record CheckedCase(
        Case source, @Nullable Table test, Map<String, String> settings, boolean certified, boolean network) {
    /** Starts each solver and stops it before its first step, by when it has refused whatever it cannot take. */
    static CheckedCase of(Case source, List<Solver> solvers) {
        solvers.stream().skip(1).forEach(solver -> start(source, solver));
        Started started = start(source, solvers.get(0));
        Map<String, String> settings = new LinkedHashMap<>(started.model.provenance());
        settings.keySet().removeAll(solvers.get(0).settings().keySet());
        settings.remove("version");
        Table test = source.test() == null ? null : source.test().apply(started.model);
        if (test != null) {
            Metrics.of(started.model, test);
            settings.put("test", test.fingerprint());
        }
        return new CheckedCase(
                source,
                test,
                settings,
                started.certified,
                started.model.layers().size() > 1);
    }

    private static Started start(Case source, Solver solver) {
        try {
            source.fit(solver, (progress, model) -> {
                throw new Started(model.get(), progress.relativeGap().isPresent());
            });
        } catch (Started started) {
            return started;
        } catch (BadInputException e) {
            boolean placed =
                    String.valueOf(e.getMessage()).startsWith(source.train().source());
            throw placed ? e : new BadInputException(source.name() + ": " + e.getMessage(), e);
        }
        throw new IllegalStateException(solver.name() + " never called its listener");
    }

    public String name() {
        return source.name();
    }

    /** Returns the rows on which a network is scored along its run. */
    Table scoredRows() {
        return test == null ? source.train() : test;
    }

    /** Returns what {@link Point#score} measures, such as {@code test accuracy}. */
    public String scoreName() {
        return (test == null ? "training " : "test ") + (source.recipe().classifies() ? "accuracy" : "RMSE");
    }

    private static final class Started extends RuntimeException {
        private static final long serialVersionUID = 1;

        final transient ModelData model;
        final boolean certified;

        Started(ModelData model, boolean certified) {
            super(null, null, false, false);
            this.model = model;
            this.certified = certified;
        }
    }
}
