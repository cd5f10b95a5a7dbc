package dev.surestep.models.internal.experiment;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Problems × solvers × seeds. Creating one finds every mistake that can be found without running. */
public final class Grid {
    private static final int MOST_RUNS = 1_000_000;
    private static final List<String> BUDGETS = List.of("tolerance", "max-passes", "max-seconds");

    private final List<CheckedCase> problems;
    private final Map<String, Solver> solvers = new LinkedHashMap<>();
    private final int repeats;

    public Grid(List<Case> cases, List<Solver> solvers, int repeats) {
        if (cases.isEmpty() || solvers.isEmpty()) {
            throw new BadInputException("an experiment needs at least one problem and one solver");
        }
        if ((double) checkRepeats(repeats) * cases.size() * solvers.size() > MOST_RUNS) {
            throw new BadInputException(Text.format("an experiment can have at most %,d runs", MOST_RUNS));
        }
        requireDistinct("problem", cases.stream().map(Case::name).toList());
        requireDistinct(
                "solver", solvers.stream().map(solver -> label(solver, solvers)).toList());
        solvers.forEach(solver -> this.solvers.put(label(solver, solvers), solver));
        this.repeats = repeats;
        problems = cases.stream().map(source -> source.check(solvers)).toList();
    }

    public static int checkRepeats(int repeats) {
        if (repeats < 1) {
            throw new BadInputException("the number of repeats must be 1 or more, but is " + repeats);
        }
        return repeats;
    }

    private static void requireDistinct(String kind, List<String> names) {
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (!seen.add(name)) {
                throw new BadInputException("the experiment has the " + kind + " '" + name + "' twice");
            }
        }
    }

    private static String label(Solver solver, List<Solver> all) {
        return label(solver.name(), ownSettings(solver, all));
    }

    public static String label(String method, Map<String, String> settings) {
        StringBuilder label = new StringBuilder(method);
        settings.forEach(
                (key, value) -> label.append(' ').append(key).append('=').append(value));
        return label.toString();
    }

    /** Returns the settings in a label, by key. */
    public Map<String, String> settings(String label) {
        return ownSettings(Objects.requireNonNull(solvers.get(label)), solvers.values());
    }

    /** Returns the keys that have different values in the solvers of one method. */
    public Set<String> varyingKeys(String method) {
        List<Map<String, String>> family = solvers.values().stream()
                .filter(solver -> solver.name().equals(method))
                .map(Solver::settings)
                .toList();
        return family.stream()
                .flatMap(settings -> settings.keySet().stream())
                .filter(key -> family.stream()
                                .map(settings -> settings.get(key))
                                .distinct()
                                .count()
                        > 1)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** Returns the penalties that differ between problems on the same data. */
    public List<String> varyingPenalties() {
        return Stream.of("l2", "l1")
                .filter(key -> problems.stream()
                        .anyMatch(one -> problems.stream()
                                .anyMatch(other -> Objects.equals(
                                                one.settings().get("data"),
                                                other.settings().get("data"))
                                        && !Objects.equals(
                                                one.settings().get(key),
                                                other.settings().get(key)))))
                .toList();
    }

    /** Returns the solvers' names without their settings. */
    public List<String> methods() {
        return solvers.values().stream().map(Solver::name).distinct().toList();
    }

    /** Leaves out the seed and the budgets unless they differ among the solvers. */
    private static Map<String, String> ownSettings(Solver solver, Collection<Solver> all) {
        Map<String, String> own = new LinkedHashMap<>(solver.settings());
        own.remove("solver");
        own.entrySet()
                .removeIf(setting ->
                        (BUDGETS.contains(setting.getKey()) || setting.getKey().equals("seed"))
                                && all.stream()
                                        .allMatch(other -> setting.getValue()
                                                .equals(other.settings().get(setting.getKey()))));
        return own;
    }

    public List<CheckedCase> problems() {
        return problems;
    }

    /** Returns each solver under its label. */
    public Map<String, Solver> solvers() {
        return Collections.unmodifiableMap(solvers);
    }

    public int repeats() {
        return repeats;
    }

    /** Returns the runs by problem, then solver, then seed. */
    public List<Cell> cells() {
        List<Cell> cells = new ArrayList<>();
        for (CheckedCase problem : problems) {
            solvers.forEach((label, solver) -> {
                for (int repeat = 0; repeat < repeats; repeat++) {
                    cells.add(new Cell(problem, label, solver.withSeed(solver.seed() + repeat), repeat));
                }
            });
        }
        return cells;
    }

    /** Returns the largest value that a solver has for a tolerance or budget; infinite if one has no limit. */
    double loosest(String key) {
        return limits(key).max().orElseThrow();
    }

    /** Returns the smallest distance worth telling from zero: two digits beyond the tightest tolerance. */
    double resolution() {
        return Math.max(1e-14, Math.min(1e-6, limits("tolerance").min().orElseThrow() / 100));
    }

    private DoubleStream limits(String key) {
        return solvers.values().stream()
                .mapToDouble(solver -> Double.parseDouble(solver.settings().getOrDefault(key, "Infinity")));
    }
}
