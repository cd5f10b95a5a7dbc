package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.StepControl;
import dev.surestep.core.StepControl.Limit;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.driver.GroupedGradient;
import dev.surestep.core.internal.driver.Halt;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.SearchStep;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.Settings;
import dev.surestep.core.internal.driver.State;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Grows batches until their estimates are as accurate as a step search asks. The sizes come from Chebyshev's
 * inequality: an error exceeds ε with probability at most (its variance) / ε².
 */
final class AdaptiveBatches {
    static final Setting SAMPLING = Setting.choice(
            "sampling",
            "size value batches by the variance of each row's change, or of each value, or end them once the outcome is clear",
            "paired",
            "strict",
            "sequential");
    static final Setting NOISE_SHARE = Setting.number(
            "noise-share",
            "the most of a gradient's squared norm that noise may make up, whatever the condition allows",
            "no limit; on a network 0.15, or 0.5 under sequential",
            "(0, inf)");
    private static final Setting GRADIENT_PROBABILITY = Setting.number(
            "gradient-probability",
            "how often the gradient must be accurate (p_g)",
            "0.9; for stochastic-fista 0.75 with a preconditioner, and 0.6 on a network",
            "(0.5, 1)");
    private static final Setting VALUE_PROBABILITY =
            Setting.number("value-probability", "how often the values must be accurate (p_f)", "0.9", "(0.5, 1)");
    private static final Setting GRADIENT_VARIANCE = Setting.quantity(
            "gradient-variance", "a bound on the variance of one row's gradient", "estimated", "[0, inf)");
    private static final Setting VALUE_VARIANCE = Setting.number(
            "value-variance",
            "a bound on the variance of one row's value or, when paired, its change",
            "estimated",
            "[0, inf)");
    private static final Setting MIN_BATCH = Setting.count("min-batch", "the rows that a batch starts from", "32", 2);
    private static final Setting MAX_BATCH =
            Setting.count("max-batch", "the cap on a batch", "all rows; 1e6 on a stream", 2);

    static final double PROBABILITY = 0.9;
    private static final double STREAM_CAP = 1e6;
    private static final int CAPPED_ITERATIONS_TO_STOP = 10;
    private static final double LEAST_GROWTH = 1.25;
    /** A small batch says little about the size needed, so growth is limited. */
    private static final double MOST_GROWTH = 8;
    /** A batch of nearly all rows costs more than reading them in order, and is less exact. */
    private static final double NEARLY_ALL = 0.9;

    /** Below this share of a value, a change is summed row by row: a difference of two means would lose it. */
    private static final double RESOLVED = 1e-9;

    /** Standard errors that make a sequential test's outcome clear: the normal distribution's 95% point. */
    private static final double CLEAR = 1.645;
    /** A sequential test reads from a quarter to a half of the gradient's rows. On fewer, luck would often pass for clear. */
    private static final int SEQUENTIAL_PART = 4;

    /**
     * What an iteration asks of its values.
     *
     * @param threshold the most that the change may be for the step to pass
     * @param allowedError the bound of the accuracy condition
     * @param varianceBound the bound of the variance condition
     */
    record Test(double threshold, double allowedError, double varianceBound) {}

    private final Run run;
    private final SearchMetric metric;
    private final Settings settings;

    private final long cap;
    private final double hessianProbability;
    private final double networkProbability;
    private long gradientSize;
    private long valueSize;
    private Limit gradientLimit = Limit.ALL;
    private Limit valueLimit = Limit.ALL;
    private boolean capped;
    private long cappedInARow;

    /** Returns a search's own keys together with those of its batches. */
    static List<Setting> settingsWith(Setting... own) {
        List<Setting> all = new ArrayList<>(List.of(SearchMetric.METRIC, SAMPLING));
        all.addAll(List.of(own));
        all.addAll(List.of(
                GRADIENT_PROBABILITY,
                VALUE_PROBABILITY,
                GRADIENT_VARIANCE,
                VALUE_VARIANCE,
                NOISE_SHARE,
                MIN_BATCH,
                MAX_BATCH));
        return List.copyOf(all);
    }

    /** Takes the probabilities with which gradients in each metric are accurate, unless the user sets one. */
    AdaptiveBatches(
            Run run, Settings settings, SearchMetric metric, double hessianProbability, double networkProbability) {
        this.hessianProbability = hessianProbability;
        this.networkProbability = networkProbability;
        this.metric = metric;
        this.run = run;
        this.settings = settings;

        double standardCap = run.rows() == Objective.ENDLESS ? STREAM_CAP : (double) run.rows();
        cap = Math.min(run.rows(), (long) settings.number(MAX_BATCH, standardCap));
        promise();
    }

    /** The sequential rule promises nothing of its values. */
    private void promise() {
        run.auditor().promise(gradientProbability(), isSequential() ? 0 : settings.number(VALUE_PROBABILITY));
    }

    private double gradientProbability() {
        return settings.number(
                GRADIENT_PROBABILITY, metric.choose(PROBABILITY, hessianProbability, networkProbability));
    }

    private boolean isNetwork() {
        return metric.kind() == MetricSource.Kind.KRONECKER;
    }

    boolean isSequential() {
        return settings.word(SAMPLING).equals("sequential");
    }

    /** Forgets the sizes that another metric needed. */
    void startAfresh() {
        gradientSize = 0;
        valueSize = 0;
    }

    /**
     * Draws a gradient whose error is within {@code allowedError} with the promised probability, and whose mean squared
     * error is within {@code varianceBound}. The allowed error depends on the gradient, so the batch grows until it
     * meets its own bound. The estimate may be infinite or NaN, and the stopping test has not seen it. */
    Estimate gradient(double[] x, ToDoubleFunction<double[]> allowedError, double varianceBound) {
        return gradient(x, allowedError, varianceBound, gradientProbability());
    }

    Estimate gradient(double[] x, ToDoubleFunction<double[]> allowedError, double varianceBound, double probability) {
        gradientLimit = Limit.ALL;
        Estimate exact = metric.isUsed() ? run.observedAt(x) : null;
        if (exact != null) {
            return exact;
        }
        GroupedGradient batch = metric.batchAt(x);
        double risk = 1 - probability;
        long first = firstSize(gradientSize);
        Estimate estimate = batch.growTo(first);

        while (Run.isFinite(estimate)) {
            if (batch.isGrouped() && estimate.count() == run.rows()) {
                gradientSize = run.rows();
                break;
            }
            double error = allowedError.applyAsDouble(estimate.gradient());
            double variance = settings.number(GRADIENT_VARIANCE, batch.variance());
            double allowed = Math.min(risk * error * error, varianceBound);
            if (isNetwork() || settings.has(NOISE_SHARE)) {
                // Dear values are better spent on good gradients. The shares come from random searches on ten data
                // sets.
                double share = settings.number(NOISE_SHARE, isSequential() ? 0.5 : 0.15);
                allowed = Math.min(allowed, share * metric.squaredNorm(estimate.gradient()));
            }
            gradientSize = rowsNeeded(variance, allowed);
            long size = nextSize(estimate.count(), gradientSize);
            if (size == estimate.count()) {
                gradientLimit = limit(size, first, gradientSize, allowed < risk * error * error);
                return estimate;
            }
            estimate = batch.growTo(size);
        }

        return estimate;
    }

    /**
     * Estimates f(to) − f(from) on rows independent of the gradient's. Unless the rule is sequential, each estimate that it
     * concerns meets the test's two conditions, the first with the promised probability.
     */
    Estimate change(double[] from, double[] to, Test test, long gradientRows, double probability) {
        valueLimit = Limit.MINIMUM;
        long seed = run.nextSeed();
        boolean paired = !settings.word(SAMPLING).equals("strict");
        long first = isSequential()
                ? Math.min(cap, Math.max(firstSize(0), gradientRows / SEQUENTIAL_PART))
                : firstSize(valueSize);

        List<Estimate> parts = evaluate(from, to, new Sample(seed, 0, first), paired);
        while (Double.isFinite(difference(parts))) {
            long count = parts.get(0).count();
            double variance =
                    parts.stream().mapToDouble(Estimate::valueVariance).max().orElseThrow();
            double allowed = allowedVariance(test, parts, probability);
            long needed = rowsNeeded(settings.number(VALUE_VARIANCE, variance), allowed);
            valueSize = isSequential() ? Math.min(needed, 2 * gradientRows / SEQUENTIAL_PART) : needed;
            long size = nextSize(count, valueSize);
            if (size == count) {
                valueLimit = limit(size, first, needed, allowed == test.varianceBound);
                audit(from, to, parts, test.allowedError, test.varianceBound);
                break;
            }
            List<Estimate> earlier = parts;
            List<Estimate> more = evaluate(from, to, new Sample(seed, count, size), paired);
            parts = IntStream.range(0, more.size())
                    .mapToObj(i -> earlier.get(i).merge(more.get(i)))
                    .toList();
        }
        return Estimate.ofValue(
                parts.get(0).count(), difference(parts), parts.get(0).valueVariance());
    }

    /** Returns what set a batch that began with {@code first} rows. */
    private Limit limit(long size, long first, long needed, boolean isByVariance) {
        if (size == run.rows() || size < needed) {
            return size == run.rows() ? Limit.ALL : Limit.CAP;
        }
        return size == first && needed < first / 2 ? Limit.MINIMUM : isByVariance ? Limit.VARIANCE : Limit.ACCURACY;
    }

    /** Returns the variance that each of the estimates so far may have. */
    private double allowedVariance(Test test, List<Estimate> parts, double probability) {
        if (isSequential()) {
            // Within half the threshold of it, either outcome will do.
            double margin = Math.max(Math.abs(test.threshold) / 2, Math.abs(difference(parts) - test.threshold));
            return Math.pow(margin / CLEAR, 2);
        }
        // Under the strict rule two values share the risk.
        double risk = (1 - probability) / parts.size();
        return Math.min(risk * test.allowedError * test.allowedError, test.varianceBound);
    }

    /**
     * Like {@link #change} from a point whose gradient is {@code at}. Once that is exact so are the values, and the one at
     * the start is known. If the next gradient is due at the trial point, it is taken along with the value there.
     */
    Estimate changeFrom(Estimate at, double[] from, ProximalStep trial, boolean goesOnThere, Test test) {
        if (!metric.isUsed()
                || at.count() < run.rows()
                || !(trial.stepSize() * trial.squaredMapping() > RESOLVED * Math.abs(at.value()))) {
            return change(from, trial.to(), test, at.count(), settings.number(VALUE_PROBABILITY));
        }
        Sample all = Sample.all(run.rows());
        Estimate after = goesOnThere ? run.trial(trial.to(), all) : run.value(trial.to(), all);
        valueSize = run.rows();
        valueLimit = Limit.ALL;
        return Estimate.ofValue(run.rows(), after.value() - at.value(), 0);
    }

    /** Returns the rows that the last gradient needed. */
    long gradientSize() {
        return gradientSize;
    }

    /** Ends an iteration, and the run too if the cap has kept the conditions from holding for a while. */
    void endIteration(OptionalDouble control, StepControl.Outcome outcome) {
        run.describe(new SearchStep(control, outcome, gradientLimit, valueLimit));
        checkCap();
    }

    void checkCap() {
        cappedInARow = capped ? cappedInARow + 1 : 0;
        if (cappedInARow >= CAPPED_ITERATIONS_TO_STOP) {
            throw new Halt(
                    Stop.BATCH_LIMIT,
                    Text.format("the last %d iterations needed batches > the cap of %d rows", cappedInARow, cap));
        }
        capped = false;
    }

    /** Returns the change alone when paired, and the two values otherwise. */
    private List<Estimate> evaluate(double[] from, double[] to, Sample sample, boolean paired) {
        return paired ? List.of(run.change(from, to, sample)) : List.of(run.value(from, sample), run.value(to, sample));
    }

    private static double difference(List<Estimate> parts) {
        return parts.size() == 1
                ? parts.get(0).value()
                : parts.get(1).value() - parts.get(0).value();
    }

    private void audit(double[] from, double[] to, List<Estimate> parts, double allowedError, double varianceBound) {
        run.auditor()
                .checkValues(
                        parts.get(0).count(),
                        exact -> {
                            double before = exact.applyAsDouble(from);
                            double after = exact.applyAsDouble(to);
                            return parts.size() == 1
                                    ? new double[] {parts.get(0).value() - (after - before)}
                                    : new double[] {
                                        parts.get(0).value() - before,
                                        parts.get(1).value() - after
                                    };
                        },
                        allowedError,
                        varianceBound);
    }

    /** Solves (variance / m)·(1 − m / n) ≤ allowed for m, the rows drawn without replacement. */
    private long rowsNeeded(double variance, double allowed) {
        return variance == 0 ? 1 : (long) Math.ceil(1 / (allowed / variance + 1.0 / run.rows()));
    }

    /** Starts near the last batch's need: few rows can miss the rare ones that carry the variance. */
    private long firstSize(long lastNeed) {
        long size = roundedUp(lastNeed) == run.rows() ? run.rows() : (long) (lastNeed * (isNetwork() ? 0.7 : 0.5));
        long least = settings.has(MIN_BATCH) ? 0 : metric.leastBatch();
        return Math.min(cap, Math.max(Math.max(least, (long) settings.number(MIN_BATCH)), size));
    }

    private long nextSize(long size, long needed) {
        if (needed <= size || size == run.rows()) {
            return size;
        }
        if (size == cap) {
            capped = true;
            run.note("a batch reached the cap of " + cap + " rows");
        }
        // Each round costs a network several sweeps over its weights.
        double leastGrowth = isNetwork() ? 1.5 : LEAST_GROWTH;
        return Math.min(cap, roundedUp((long)
                Math.ceil(Math.min(MOST_GROWTH * size, Math.max(leastGrowth * size, (double) needed)))));
    }

    private long roundedUp(long size) {
        return run.rows() != Objective.ENDLESS && size >= NEARLY_ALL * run.rows() ? run.rows() : size;
    }

    void saveOrRestore(State state) {
        promise();
        gradientSize = (long) state.number("gradient-size", (double) gradientSize);
        valueSize = (long) state.number("value-size", (double) valueSize);
        cappedInARow = state.count("capped", cappedInARow);
    }
}
