package dev.surestep.models.internal.additive;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.linear.Centre;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Prepared;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.linear.curvature.ConjugateGradients;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.Components;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Moves a draft's strengths towards the largest Laplace approximation of the evidence on some rows, with one update for each inexact
 * Newton step (Wood and Fasiolo 2017).
 */
final class Evidence implements AutoCloseable {
    /** A step takes this many products at the most, and ends once this share of its error is left. */
    private static final int MOST_PRODUCTS = 10;

    private static final double ERROR_LEFT = 0.02;
    private static final int MOST_HALVINGS = 20;

    /**
     * The degrees of freedom with which a group's variance is drawn to the usual one of its kind, as under a Student prior. That keeps
     * columns of noise from standing out by chance, and lets many weak ones stay.
     */
    private static final double LEAST_PRIOR = 1.5;

    private static final double PRIOR_PER_LOG = 0.6;

    /** A row counts for at most this deviance, in units of the dispersion. */
    private static final double OUTLYING = 25;

    /** The dispersion stays above this share of its first value. */
    private static final double LEAST_NOISE = 1e-7;

    /** On the scale of a link, a variance above this says nothing more. */
    private static final double LARGE_VARIANCE = 4;

    /** A curve's bends start with this much less variance than its straight part, so that they must earn it. */
    private static final double BENDS_HANDICAP = 10;

    private final Draft draft;
    private final List<Group> groups;
    private final Loss given;
    private final Workers workers;
    private final Examples examples;
    private final Prepared prepared;
    private final int rows;
    private MemoryRows source;
    private double[] point;
    private Expansion loss;
    private Posterior.Moments moments;
    private Posterior.@Nullable Overlap overlap;

    Evidence(Draft draft, Examples plain, Loss given, Workers workers) {
        this.draft = draft;
        this.given = given;
        this.workers = workers;
        groups = draft.groups();
        rows = plain.matrix().rows();
        examples =
                new Examples(draft.matrix(plain.matrix(), workers), plain.targets(), plain.weights(), plain.offsets());
        prepared = Prepared.ofPart(examples.matrix(), Centre.NONE);
        point = draft.point();
        source = MemoryRows.of(prepared, examples, given, true, workers);
        loss = refreshed();
        moments = Posterior.Moments.of(loss);
        if (draft.scale == 0) {
            begin();
        }
    }

    /**
     * Evaluates the point anew. A kink gets as soft as the errors are large. Under any other loss for numbers an outlier gets less weight,
     * or it would pass for evidence that a rare level or a thin tail matters.
     */
    private Expansion refreshed() {
        double[] scores = given.classifies() ? new double[0] : source.scores(point, source.allRows());
        if (examples.offsets() != null && scores.length > 0) {
            Vectors.add(scores, 1, examples.offsets());
        }
        Loss soft = SoftKink.around(given, () -> Vectors.minus(scores, examples.targets()));
        Examples trusted = examples;
        if (!given.classifies() && soft.equals(given) && draft.scale > 0) {
            double[] weights = new double[rows];
            Arrays.setAll(
                    weights,
                    i -> examples.weight(i) == 0
                            ? 0
                            : Math.min(
                                    examples.weight(i),
                                    OUTLYING
                                            * draft.dispersion
                                            / (2
                                                    * Math.max(
                                                            0,
                                                            given.evaluate(
                                                                    scores, i, examples.targets()[i], scores)))));
            trusted = new Examples(examples.matrix(), examples.targets(), weights, examples.offsets());
        }
        source.close();
        source = MemoryRows.of(prepared, trusted, soft, true, workers);
        return source.expand(point, Sample.all(rows));
    }

    /** Shares the variance that the intercepts leave among the groups. */
    private void begin() {
        draft.constantLoss = loss.estimate().value();
        measureNoise(1);
        double scale = draft.dispersion / draft.curvature;
        draft.scale = !(scale > Double.MIN_NORMAL && scale < Double.MAX_VALUE)
                ? 1
                : given.classifies() || given.link() != Link.NONE ? Math.min(scale, LARGE_VARIANCE) : scale;
        measureNoise(1);
        int at = 0;
        for (Group group : groups) {
            double norm = group.kind == Group.Kind.WORDS
                    ? Arrays.stream(moments.diagonal(), at, at + group.cells.length)
                                    .sum()
                            / draft.curvature
                    : 0;

            group.variance.value = draft.scale
                    * (norm > 0 ? 1 / norm : 2.0 / Math.max(4, draft.effects.size()))
                    / (group.kind == Group.Kind.CURVE ? BENDS_HANDICAP : 1);
            draft.usual(group.kind).value = group.variance.value;
            at += group.cells.length;
        }
    }

    /** The sandwich ratio serves every loss, and weights on any scale. Separable classes would take it to 0. */
    private void measureNoise(double freedom) {
        draft.curvature = moments.curvature();
        double[] slopes = terms().slopes();
        double squares = 0;
        for (int at = 0; at < slopes.length; at++) {
            squares += Math.pow(examples.weight(at / draft.outputs) * slopes[at], 2) / rows;
        }
        double ratio =
                squares / (draft.curvature * independentOutputs()) / Math.max(0.02, 1 - freedom / moments.rows());
        double least =
                !given.classifies() ? LEAST_NOISE * draft.scale * draft.curvature : given.link() == Link.NONE ? 0.5 : 1;
        draft.dispersion = ratio > least && ratio < Double.MAX_VALUE ? ratio : least;
    }

    int independentOutputs() {
        return given.isSoftmax() ? draft.outputs - 1 : draft.outputs;
    }

    RowTerms terms() {
        return Objects.requireNonNull(loss.terms());
    }

    /** Takes some steps, and updates the strengths after all but the last and some of the first. It ends early once {@code isOver}. */
    void improve(int plainSteps, int updates, BooleanSupplier isOver) {
        for (int step = 0; step <= plainSteps + updates && (step == 0 || !isOver.getAsBoolean()); step++) {
            if (step > 0 && (step <= plainSteps + 1 || step % 2 == 0)) {
                loss = given.classifies() ? loss : refreshed();
                moments = Posterior.Moments.of(loss);
            }
            overlap = step == plainSteps + 2 && plainSteps > 0 ? null : overlap;
            double[] ridges = ridges(rows);
            Posterior posterior = posterior(ridges);
            step(posterior, ridges);
            if (step >= plainSteps && step < plainSteps + updates) {
                update(posterior.freedoms());
            }
        }
        draft.setPoint(point);
    }

    private double[] ridges(double count) {
        return groups.stream()
                .flatMapToDouble(group -> Arrays.stream(Draft.variances(List.of(group)))
                        .map(variance -> draft.dispersion * group.designEffect(count) / (count * variance)))
                .toArray();
    }

    private Posterior posterior(double[] ridges) {
        overlap = overlap != null ? overlap : Posterior.Overlap.of(loss, moments, ridges, rows);
        return new Posterior(moments, overlap, ridges);
    }

    /** Returns a vector plus the penalty's Hessian times another. */
    private double[] penalised(double[] vector, double[] ridges, double[] other) {
        double[] sum = vector.clone();
        for (int at = 0; at < ridges.length * draft.outputs; at++) {
            sum[at] += ridges[at / draft.outputs] * other[at];
        }
        return sum;
    }

    private double objective(Expansion at, double[] ridges, double[] x) {
        return at.estimate().value() + Vectors.dot(x, penalised(new double[x.length], ridges, x)) / 2;
    }

    private void step(Posterior posterior, double[] ridges) {
        ConjugateGradients solver = new ConjugateGradients(
                penalised(loss.estimate().gradient(), ridges, point), vector -> posterior.solve(vector, draft.outputs));
        // An error below a tenth of one degree of freedom changes no strength.
        double enough = Math.max(ERROR_LEFT * solver.error(), 0.1 * draft.dispersion / rows);
        int products = 0;
        while (products++ < MOST_PRODUCTS && (products == 1 || solver.error() > enough)) {
            if (solver.advance(penalised(loss.times(solver.direction(), null), ridges, solver.direction())) == 0) {
                break;
            }
        }
        double before = objective(loss, ridges, point);
        for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
            double[] next = Vectors.plus(point, Math.scalb(1.0, -halvings), solver.step);
            Expansion reached = source.expand(next, Sample.all(rows));
            // A penalty that has just grown would pay for a step far into the saturated part of the loss.
            if (objective(reached, ridges, next) <= before + 1e-12 * Math.abs(before)
                    && reached.estimate().value()
                            <= Math.max(draft.constantLoss, 2 * loss.estimate().value())) {
                point = next;
                loss = reached;
                return;
            }
        }
    }

    /** The plain update sets a variance to its squared coefficients over its degrees of freedom. */
    private void update(double[] freedoms) {
        double[] sums = new double[groups.size()];
        Map<Group.Kind, double[]> pools = new EnumMap<>(Group.Kind.class);
        for (int g = 0, at = 0; g < sums.length; g++) {
            Group group = groups.get(g);
            double[] own = Arrays.copyOfRange(freedoms, at, at + group.cells.length);
            double[] squares = new double[own.length];
            group.effect = 0;
            for (int k = 0; k < own.length; k++, at++) {
                squares[k] = Vectors.squaredNorm(point, at * draft.outputs, (at + 1) * draft.outputs);
                group.effect += squares[k] * moments.diagonal()[at];
            }
            group.freedom = Vectors.sum(own);
            Vectors.scale(own, independentOutputs());
            sums[g] = group.reshape(own, squares);
            if (prior(group) > 0) {
                double told = Vectors.sum(own);
                Vectors.add(
                        pools.computeIfAbsent(group.kind, kind -> new double[2]),
                        1 / (prior(group) + told),
                        new double[] {sums[g] / group.variance.value, told});
            }
        }
        pools.forEach(
                (kind, pool) -> draft.usual(kind).approach(draft.usual(kind).value * pool[0] / pool[1], draft.scale));
        for (int g = 0; g < sums.length; g++) {
            Group group = groups.get(g);
            double usual = draft.usual(group.kind).value;
            // Features that enter as they are have no known unit.
            group.variance.approach(
                    (sums[g] + prior(group) * usual) / (group.freedom * independentOutputs() + prior(group)),
                    group.kind == Group.Kind.WORDS ? usual : draft.scale);
        }
        measureNoise(Vectors.sum(freedoms));
    }

    private double prior(Group group) {
        return group.kind == Group.Kind.PAIR || group.kind == Group.Kind.WORDS
                ? 0
                : Math.max(LEAST_PRIOR, PRIOR_PER_LOG * Math.log(draft.effects.size()));
    }

    /** Gives each curve its standard errors, as they would be on so many rows. They take the strengths as known. */
    void findErrors(double count) {
        Posterior posterior = posterior(ridges(count));
        int first = 0;
        for (Effect effect : draft.effects) {
            Components components = effect.components();
            if (!effect.isPair()) {
                effect.errors = effect.across.length == 0
                        ? levelVariances(posterior, first, effect.margins.get(0).shares)
                        : curveVariances(posterior, first, components, effect.lattice.width());
                Arrays.setAll(
                        effect.errors,
                        slot -> Math.sqrt(Math.max(0, effect.errors[slot])
                                * draft.dispersion
                                * effect.groups.get(0).designEffect(count)
                                / count));
            }
            first += components.count();
        }
    }

    private static double[] curveVariances(Posterior posterior, int first, Components components, int slots) {
        double[][] values = new double[components.count()][slots];
        double[] variances = new double[slots];
        for (int i = 0; i < values.length; i++) {
            for (int slot = 0; slot < slots; slot++) {
                values[i][slot] = components.value(i, 0, slot);
            }
            for (int j = 0; j <= i; j++) {
                double entry = posterior.inverse(first + i, first + j) * (i == j ? 1 : 2);
                for (int slot = 0; entry != 0 && slot < slots; slot++) {
                    variances[slot] += entry * values[i][slot] * values[j][slot];
                }
            }
        }
        return variances;
    }

    /** Returns the variance of each level less the mean of all. */
    private double[] levelVariances(Posterior posterior, int first, double[] shares) {
        double[] mean = new double[moments.means().length + 1];
        System.arraycopy(shares, 0, mean, first, shares.length);
        double[] covariances = posterior.solve(mean, 1);
        double[] variances = new double[shares.length];
        double own = Vectors.dot(mean, covariances);
        Arrays.setAll(
                variances,
                level -> posterior.inverse(first + level, first + level) - 2 * covariances[first + level] + own);
        return variances;
    }

    @Override
    public void close() {
        source.close();
    }
}
