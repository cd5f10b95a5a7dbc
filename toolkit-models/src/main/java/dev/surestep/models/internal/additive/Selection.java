package dev.surestep.models.internal.additive;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Variable;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.loss.Intercept;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.task.Additive;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Chooses the terms of an additive model and their strengths: first the curves, and then some rounds of pairs, on a growing sample. */
public final class Selection {
    private static final Logger LOG = LoggerFactory.getLogger(Selection.class);

    private static final int ROUNDS = 6;
    private static final int PAIRS_IN_ROUND = 24;

    /** The updates of the strengths in the first round, and in each later one. */
    private static final int FIRST_UPDATES = 8;

    private static final int LATER_UPDATES = 4;

    /** A pair must gain this much evidence, and more among many candidates. */
    private static final double LEAST_GAIN = 3;

    /** A term with fewer effective degrees of freedom is dropped. */
    private static final double LEAST_FREEDOM = 0.1;

    /** The most components of curves and pairs; fewer where the solver must write Hessians out, as under bounds or a kink. */
    private static final int MOST_COMPONENTS = 30_000;

    private static final int MOST_WRITTEN_COMPONENTS = 800;

    /** The sample has at most this many rows, and this many cells over all outputs; it starts with the last. */
    private static final int MOST_ROWS = 1 << 18;

    private static final int MOST_CELLS = 8_000_000;
    private static final int FIRST_ROWS = 50_000;

    /** Pairs are looked for among this many of the most important columns, and among more while that takes under so many look-ups. */
    private static final int SEARCHED_COLUMNS = 40;

    private static final double SEARCHED_CELLS = 1e7;

    private final Additive wishes;
    private final Loss loss;
    private final long rows;
    private final IntFunction<Examples> samples;
    private final Workers workers;

    /**
     * Prepares the choice.
     *
     * @param samples gives about so many of all the rows, at random but always the same, with weights whose mean is about 1
     */
    public Selection(Additive wishes, Loss loss, long rows, IntFunction<Examples> samples, Workers workers) {
        this.wishes = wishes;
        this.loss = loss;
        this.rows = rows;
        this.samples = samples;
        this.workers = workers;
        if (!wishes.directions().isEmpty() && loss.outputs() > 1) {
            throw new BadInputException(
                    "a monotone column needs a single score, but " + loss.outputs() + " classes have one each");
        }
    }

    /**
     * Makes the choice.
     *
     * @param leastRows the rows that a sample needs so as not to mislead
     * @param owners gives the group of each row of a sample, or null if the rows are independent
     * @param progress is told the share that is done
     * @param isOver says when to make do with what has been found
     */
    public Design choose(
            Schema schema,
            long leastRows,
            IntFunction<double @Nullable []> owners,
            DoubleConsumer progress,
            BooleanSupplier isOver) {
        int variables = Math.max(1, Math.min(2000, schema.variables().size()));
        long affordable = Math.max(2000, Math.min(MOST_ROWS, MOST_CELLS / variables / loss.outputs()));
        int most = (int) Math.min(rows, Math.min(4 * affordable, Math.max(affordable, 32 * leastRows)));
        int size = (int) Math.min(most, Math.max(FIRST_ROWS, 4 * leastRows));
        Examples first = samples.apply(size);
        Covariate.Layout layout = Covariate.layOut(schema, first.matrix(), wishes, workers);
        Draft draft = new Draft(layout, schema.columns(), loss.outputs(), workers);
        draft.intercepts[0] = loss.classifies()
                ? 0
                : Intercept.best(
                        loss,
                        first.targets().length,
                        row -> first.targets()[row],
                        first::weight,
                        row -> first.offsets() == null ? 0 : first.offsets()[row]);
        double[] groups = owners.apply(size);
        if (groups != null) {
            Dependence.measure(draft, first, groups, loss);
        }
        Set<List<Variable>> tried = new HashSet<>();
        Examples sample = first;
        for (int round = 0; ; round++) {
            progress.accept(round / (ROUNDS + 1.0));
            List<Effect> found;
            try (Evidence evidence = new Evidence(draft, sample, loss, workers)) {
                evidence.improve(
                        round > 0 ? 0 : loss.isQuadratic() ? 1 : 2, round > 0 ? LATER_UPDATES : FIRST_UPDATES, isOver);
                LOG.debug(
                        "round {} on {} rows: {} terms, {} columns, dispersion {}",
                        round,
                        size,
                        draft.effects.size(),
                        draft.point().length,
                        draft.dispersion);
                boolean isLast = round == ROUNDS || isOver.getAsBoolean();
                found = isLast && (round > 0 || wishes.pairs().isEmpty())
                        ? List.of()
                        : morePairs(draft, layout, evidence, sample, tried);
                if (found.isEmpty() && (isLast || size == most)) {
                    evidence.findErrors((double) rows);
                    break;
                }
            }
            draft.effects.removeIf(
                    effect -> effect.isPair() && wishes.pairs().isEmpty() && effect.freedom() < LEAST_FREEDOM);
            draft.effects.addAll(found);
            if (size < most) {
                size = (int) Math.min(most, Math.max(2L * size, round == ROUNDS - 1 || found.isEmpty() ? most : 0));
                sample = samples.apply(size);
            }
            draft.activate(size, MOST_COMPONENTS);
        }
        progress.accept(1);
        return finish(draft, first, size);
    }

    private List<Effect> morePairs(
            Draft draft, Covariate.Layout layout, Evidence evidence, Examples sample, Set<List<Variable>> tried) {
        long pairs = draft.effects.stream()
                .filter(effect -> effect.isPair() && effect.freedom() >= LEAST_FREEDOM)
                .count();
        long room = wishes.mostPairs() - pairs;
        List<Covariate> columns =
                room <= 0 ? List.of() : searched(draft, layout, sample.matrix().rows());
        List<Effect> candidates = new ArrayList<>();
        for (int i = 0; i < columns.size(); i++) {
            for (Covariate second : columns.subList(i + 1, columns.size())) {
                Covariate first = columns.get(i);
                if (!tried.contains(List.of(first.variable, second.variable))
                        && (wishes.pairs().isEmpty() || isNamed(first.variable, second.variable))) {
                    candidates.add(Effect.of(first, second, draft.outputs));
                }
            }
        }
        // A product varies within a group as soon as one of its sides does.
        Map<Variable, Double> dependences = draft.effects.stream()
                .filter(effect -> !effect.isPair())
                .collect(Collectors.toMap(
                        effect -> effect.variables().get(0), effect -> effect.groups.get(0).dependence));
        candidates.forEach(pair -> pair.groups.get(0).dependence = pair.variables().stream()
                .mapToDouble(variable -> dependences.getOrDefault(variable, 0.0))
                .min()
                .orElse(0));
        List<PairSearch.Finding> ranked = new PairSearch(draft, evidence).rank(candidates, sample.matrix(), workers);
        List<Effect> found = new ArrayList<>();
        for (PairSearch.Finding finding : ranked) {
            // The bar falls with the pairs that are found, as in the control of false discoveries (Benjamini and
            // Hochberg 1995).
            double bar = Math.max(LEAST_GAIN, 0.5 + Math.log(candidates.size() / (1.0 + pairs + found.size())));
            if (!wishes.pairs().isEmpty() || (finding.gain() > bar && found.size() < Math.min(room, PAIRS_IN_ROUND))) {
                found.add(finding.pair());
            }
        }
        found.forEach(pair -> tried.add(pair.variables()));
        return found;
    }

    private boolean isNamed(Variable first, Variable second) {
        return wishes.pairs().stream()
                .anyMatch(pair -> IntStream.range(0, 2)
                        .anyMatch(side ->
                                Additive.names(pair.get(side), first) && Additive.names(pair.get(1 - side), second)));
    }

    /** Returns the columns among which to look for pairs, in their order. */
    private List<Covariate> searched(Draft draft, Covariate.Layout layout, int size) {
        Map<Variable, Double> effects = new HashMap<>();
        draft.effects.forEach(effect -> effect.variables()
                .forEach(variable -> effects.merge(
                        variable,
                        effect.groups.stream()
                                .mapToDouble(group -> group.effect)
                                .sum(),
                        Double::sum)));
        // A pair's tables cost as much as some thousands of rows.
        int count = Math.max(SEARCHED_COLUMNS, (int) Math.sqrt(2 * SEARCHED_CELLS / (size + 4000.0) / draft.outputs));
        return layout.columns().stream()
                .filter(column -> effects.containsKey(column.variable)
                        && (wishes.pairs().isEmpty() || wishes.mentions(column.variable)))
                .sorted(Comparator.comparingDouble(column -> -effects.getOrDefault(column.variable, 0.0)))
                .limit(wishes.pairs().isEmpty() ? count : Long.MAX_VALUE)
                .filter(column -> column.spectrum().size() > 0)
                .sorted(Comparator.comparingInt(column -> column.variable.first()))
                .toList();
    }

    /** Drops the terms that do nothing, but keeps the curves that a pair's margins move into. */
    private Design finish(Draft draft, Examples sample, int size) {
        double least = LEAST_FREEDOM * size / rows * Math.min(1, 0.1 * size / Math.max(1, draft.effects.size()));
        draft.effects.removeIf(
                effect -> effect.isPair() && wishes.pairs().isEmpty() && effect.freedom() < LEAST_FREEDOM);
        Set<Variable> paired = draft.effects.stream()
                .filter(Effect::isPair)
                .flatMap(effect -> effect.variables().stream())
                .collect(Collectors.toSet());
        draft.effects.removeIf(effect -> !effect.isPair()
                && effect.freedom() < least
                && !paired.contains(effect.variables().get(0)));
        boolean isWritten = !loss.isSmooth() || !wishes.directions().isEmpty();
        draft.activate((double) rows, isWritten ? MOST_WRITTEN_COMPONENTS : MOST_COMPONENTS);
        draft.groups().forEach(group -> group.variance.value /= group.designEffect((double) rows));
        return new Design(draft, wishes, rows, sample);
    }
}
