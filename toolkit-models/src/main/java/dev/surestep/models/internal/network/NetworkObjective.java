package dev.surestep.models.internal.network;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.NetworkStructure;
import dev.surestep.core.internal.structure.RunningMetric;
import dev.surestep.core.internal.structure.Stepper;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.core.internal.structure.Trait;
import dev.surestep.models.internal.Moments;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * The mean loss of a network on its training rows, plus (l2/2)·‖weights‖², in standardised units. What it reports as
 * {@link NetworkStructure} is in the units of the data.
 */
final class NetworkObjective implements Objective, Structured {
    // A small problem: 200 passes take a few seconds at most, and the vectors of L-BFGS stay within 50 MB.
    private static final int SMALL_ROWS = 20_000;
    private static final int SMALL_WEIGHTS = 200_000;
    private static final double SMALL_PASS = 1e7;

    /** Long plateaus are a trouble of few inputs, so those are worth ten times the work. */
    private static final int FEW_INPUTS = 32;

    private static final int PART_ROWS = 512;

    private final Network network;
    private final WeightLayout layout;
    private final Split split;
    private final double l2;
    private final double lossUnit;
    private final Map<String, String> identity;
    private final Blas blas;
    private final Passes passes;
    private final Weights weights;
    private final Weights otherWeights;
    private final Workers workers;
    private final RowPicker picker;

    /** Creates the objective; {@code lossUnit} turns a loss on standardised targets into one on the data's. */
    NetworkObjective(
            Network network,
            Split split,
            double l2,
            double lossUnit,
            Map<String, String> identity,
            Blas blas,
            Workers workers) {
        this.network = network;
        this.split = split;
        this.l2 = l2;
        this.lossUnit = lossUnit;
        this.identity = identity;
        this.blas = blas;
        layout = network.layout();
        passes = new Passes(network, blas, workers);
        weights = new Weights(layout, blas);
        otherWeights = new Weights(layout, blas);
        this.workers = workers;
        picker = new RowPicker(split.training().length);
    }

    @Override
    public int dimension() {
        return layout.dimension();
    }

    @Override
    public long rows() {
        return split.training().length;
    }

    private int[] rowsOf(Sample sample) {
        int[] rows = picker.apply(sample).clone();
        Arrays.setAll(rows, i -> split.training()[rows[i]]);
        return rows;
    }

    private double[] losses(double[] x, int[] rows) {
        weights.set(x);
        return passes.losses(weights, rows);
    }

    private double penalty(double[] x) {
        double sum = 0;
        for (int[] range : layout.penalised()) {
            sum += Vectors.squaredNorm(x, range[0], range[1]);
        }
        return l2 == 0 ? 0 : l2 / 2 * sum;
    }

    private static Estimate estimate(double[] losses, double penalty) {
        Estimate loss = Moments.of(losses);
        return Estimate.ofValue(loss.count(), loss.value() + penalty, loss.valueVariance());
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return estimate(losses(x, rowsOf(sample)), penalty(x));
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        int[] rows = rowsOf(sample);
        weights.set(from);
        otherWeights.set(to);
        return estimate(passes.changes(weights, otherWeights, rows), penalty(to) - penalty(from));
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        int[] rows = rowsOf(sample);
        double[] losses = new double[rows.length];
        weights.set(x);
        double squaredGradients = passes.backward(weights, rows, losses);
        double variance = Passes.variance(squaredGradients, passes.gradient.squaredNorm(), rows.length);
        double[] gradient = passes.gradient.toPoint();
        for (int[] range : layout.penalised()) {
            for (int j = range[0], end = range[1]; j < end; j++) {
                gradient[j] += l2 * x[j];
            }
        }
        Estimate value = estimate(losses, penalty(x));
        return new Estimate(rows.length, value.value(), value.valueVariance(), gradient, variance);
    }

    @Override
    public RunningMetric runningMetric() {
        return new KroneckerMetric(network, l2, blas, workers, (x, sample) -> {
            weights.set(x);
            return passes.sampleCurvature(weights, rowsOf(sample), sample.seed());
        });
    }

    @Override
    public NetworkStructure network() {
        return new NetworkStructure() {
            @Override
            public Stepper stepper() {
                return new NetworkStepper(layout, passes, blas, NetworkObjective.this::rowsOf, l2);
            }

            @Override
            public int rows() {
                return split.held().length;
            }

            @Override
            public Mean loss(double[] x, BooleanSupplier isLate) {
                return mean(x, split.held(), 0, isLate);
            }

            @Override
            public Mean objective(double[] x, BooleanSupplier isLate) {
                return mean(x, split.all(), penalty(x), isLate);
            }

            @Override
            public double constantLoss() {
                return lossUnit * BestConstant.loss(network, rows() > 0 ? split.held() : split.training());
            }

            @Override
            public double outlierLoss() {
                Examples examples = network.examples();
                double[] offsets = examples.offsets();
                int[] rows = rows() > 0 ? split.held() : split.training();
                double sum = Arrays.stream(rows)
                        .mapToDouble(row -> examples.weight(row)
                                * network.loss().excess(examples.targets()[row], offsets == null ? 0 : offsets[row]))
                        .sum();
                return lossUnit
                        * sum
                        / Arrays.stream(rows).mapToDouble(examples::weight).sum();
            }

            @Override
            public boolean isSmall() {
                int rows = split.training().length;
                double pass = layout.inputs(0) + layout.rareInputs() <= FEW_INPUTS ? 10 * SMALL_PASS : SMALL_PASS;
                return rows <= SMALL_ROWS && dimension() <= SMALL_WEIGHTS && (double) rows * dimension() <= pass;
            }
        };
    }

    /** Takes the rows in parts, each of which is spread evenly over them, so it can end after any. */
    private NetworkStructure.Mean mean(double[] x, int[] rows, double penalty, BooleanSupplier isLate) {
        weights.set(x);
        int parts = (rows.length - 1) / PART_ROWS + 1;
        double loss = 0;
        double weight = 0;
        int seen = 0;
        for (int part = 0; part < parts && (part == 0 || !isLate.getAsBoolean()); part++) {
            int[] chosen = IntStream.iterate(part, i -> i < rows.length, i -> i + parts)
                    .map(i -> rows[i])
                    .toArray();
            loss += Arrays.stream(passes.losses(weights, chosen)).sum();
            weight += Arrays.stream(chosen)
                    .mapToDouble(network.examples()::weight)
                    .sum();
            seen += chosen.length;
        }
        return new NetworkStructure.Mean(lossUnit * (loss / weight + penalty), seen, seen == rows.length);
    }

    @Override
    public Map<Trait, String> traits() {
        return Map.of(Trait.NETWORK, "a network");
    }

    @Override
    public Map<String, String> identity() {
        return identity;
    }
}
