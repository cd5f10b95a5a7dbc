package dev.surestep.models.internal.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Report;
import dev.surestep.core.Sample;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Stepper;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.models.Activation;
import dev.surestep.models.Dataset;
import dev.surestep.models.Internals;
import dev.surestep.models.Metric;
import dev.surestep.models.SameDiffObjective;
import dev.surestep.models.Trainer;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.model.Metrics;
import dev.surestep.models.internal.task.Problem;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Release;
import dev.surestep.models.internal.task.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.factory.Nd4j;

/** The derivatives and variances of a network, against slower ways to get them. */
class NetworkObjectiveTest {
    private static final int ROWS = 60;
    private static final int COLUMNS = 12;
    private static final double L2 = 0.03;
    private static final Sample ALL = Sample.all(ROWS);

    private final Workers workers = new Workers(2);
    private final List<Problem> problems = new ArrayList<>();

    @AfterEach
    void close() {
        problems.forEach(Problem::close);
        workers.close();
    }

    /** The first third of the columns is full and the rest mostly empty, so there are common and rare inputs. */
    private static Dataset data(int rows, int classes) {
        Random random = new Random(5);
        double[][] features = new double[rows][COLUMNS];
        for (int row = 0; row < rows; row++) {
            for (int j = 0; j < COLUMNS; j++) {
                features[row][j] = j < COLUMNS / 3 || (row + j) % 11 == 0 ? 3 + (j + 1) * random.nextGaussian() : 0;
            }
        }
        double[] labels = IntStream.range(0, rows)
                .mapToDouble(row -> classes > 0 ? row % classes : 50 + 9 * random.nextGaussian())
                .toArray();
        return Dataset.of(features, labels);
    }

    private Problem problem(Trainer<?> trainer, Dataset data) {
        Recipe recipe = Internals.recipe(trainer.withHiddenLayers(7, 5).withL2(L2));
        problems.add(new NetworkProblem(
                Task.of(recipe, Internals.table(data)), recipe, workers, new HashMap<>(), column -> false));
        return problems.get(problems.size() - 1);
    }

    private Problem weighted(int classes, Activation activation) {
        Trainer<?> trainer = classes == 0 ? Trainer.squared() : Trainer.logistic();
        return problem(
                trainer.withActivation(activation),
                data(ROWS, classes)
                        .withRowWeights(new Random(2).doubles(ROWS, 0.2, 3).toArray()));
    }

    private static double[] randomPoint(Problem problem) {
        return new Random(3).doubles(problem.objective().dimension(), -0.7, 0.7).toArray();
    }

    static Stream<Arguments> cases() {
        return Stream.of(Activation.values())
                .flatMap(activation -> IntStream.of(0, 2, 3).mapToObj(classes -> Arguments.of(classes, activation)));
    }

    /** The differences are taken in double precision, on the model that a point stands for. */
    @ParameterizedTest
    @MethodSource("cases")
    void gradientMatchesFiniteDifferences(int classes, Activation activation) {
        Trainer<?> trainer = (classes == 0 ? Trainer.squared() : Trainer.logistic()).withActivation(activation);
        Dataset data = data(ROWS, classes)
                .withRowWeights(new Random(2).doubles(ROWS, 0.2, 3).toArray());
        Problem problem = problem(trainer, data);
        Inputs inputs = new Inputs(Internals.table(data), RowPicker.range(ROWS), Release.CURRENT, column -> false);
        WeightLayout layout = new WeightLayout(inputs.common(), inputs.rare(), List.of(7, 5), classes == 3 ? 3 : 1);
        Report report = new Report("", Stop.STALLED, "", 0, OptionalDouble.empty(), 0, 0, 0, Optional.empty());
        Task task = Task.of(Internals.recipe(trainer), Internals.table(data));
        ToDoubleFunction<double[]> exact = point -> {
            Map<Metric, Double> metrics = Metrics.of(
                    Fitting.model(
                            task.table().schema(),
                            task.classes(),
                            problem.layers(point),
                            Map.of(),
                            Internals.recipe(trainer),
                            report),
                    task.table());
            double squares = layout.penalised().stream()
                    .mapToDouble(range -> Vectors.squaredNorm(Arrays.copyOfRange(point, range[0], range[1])))
                    .sum();
            return L2 / 2 * squares + (classes == 0 ? (1 - metrics.get(Metric.R2)) / 2 : metrics.get(Metric.LOG_LOSS));
        };
        double[] x = randomPoint(problem);

        Estimate estimate = problem.objective().gradient(x, ALL);

        assertThat(inputs.rare()).isEqualTo(8);
        assertThat(estimate.value()).isCloseTo(exact.applyAsDouble(x), within(1e-6));
        for (int j = 0; j < x.length; j++) {
            double[] shift = new double[x.length];
            shift[j] = 1e-6;
            double difference =
                    exact.applyAsDouble(Vectors.plus(x, 1, shift)) - exact.applyAsDouble(Vectors.minus(x, shift));
            assertThat(estimate.gradient()[j]).as("entry %d", j).isCloseTo(difference / 2e-6, within(2e-6));
        }
    }

    @ParameterizedTest
    @EnumSource(Activation.class)
    void gradientMatchesSameDiff(Activation activation) {
        double[][] features = new double[ROWS][];
        Random random = new Random(1);
        Arrays.setAll(features, row -> random.doubles(4, -1, 5).toArray());
        double[][] oneHot = new double[ROWS][3];
        IntStream.range(0, ROWS).forEach(row -> oneHot[row][row % 3] = 1);
        Dataset data = Dataset.of(
                features, IntStream.range(0, ROWS).mapToDouble(row -> row % 3).toArray());
        Problem problem = problem(Trainer.logistic().withActivation(activation), data);
        Inputs inputs = new Inputs(Internals.table(data), RowPicker.range(ROWS), Release.CURRENT, column -> false);
        IntStream.range(0, ROWS).forEach(row -> inputs.gather(row, features[row]));
        Objective reference = SameDiffObjective.of(
                graph(activation, 4, 7, 5, 3),
                "loss",
                Map.of("x", Nd4j.createFromArray(features), "y", Nd4j.createFromArray(oneHot)));
        double[] x = randomPoint(problem);
        Sample sample = new Sample(9, 3, 40);

        Estimate own = problem.objective().gradient(x, sample);
        Estimate expected = reference.gradient(x, sample);

        assertThat(own.value()).isCloseTo(expected.value(), within(1e-6));
        assertThat(own.valueVariance()).isCloseTo(expected.valueVariance(), within(1e-6));
        assertThat(own.gradient()).containsExactly(expected.gradient(), within(1e-6));
    }

    /** The variables are named so that they sort into the order of a network's point. */
    private static SameDiff graph(Activation activation, int... sizes) {
        SameDiff graph = SameDiff.create();
        SDVariable flow = graph.placeHolder("x", DataType.DOUBLE, -1, sizes[0]);
        SDVariable penalty = graph.constant(0.0);
        for (int layer = 1; layer < sizes.length; layer++) {
            SDVariable weights = graph.var("a" + layer, Nd4j.zeros(DataType.DOUBLE, sizes[layer - 1], sizes[layer]));
            flow = flow.mmul(weights).add(graph.var("a" + layer + "b", Nd4j.zeros(DataType.DOUBLE, 1, sizes[layer])));
            penalty = penalty.add(weights.mul(weights).sum());
            if (layer < sizes.length - 1) {
                flow = switch (activation) {
                    case RELU -> graph.nn.relu(flow, 0);
                    case TANH -> graph.math.tanh(flow);
                    case SIGMOID -> graph.nn.sigmoid(flow);
                };
            }
        }
        SDVariable right =
                flow.mul(graph.placeHolder("y", DataType.DOUBLE, -1, 3)).sum(1);
        graph.math.log(graph.math.exp(flow).sum(1)).sub(right).add("loss", penalty.mul(L2 / 2));
        return graph;
    }

    @ParameterizedTest
    @MethodSource("cases")
    void variancesMatchBruteForce(int classes, Activation activation) {
        Problem problem = weighted(classes, activation);
        Objective objective = problem.objective();
        double[] x = randomPoint(problem);
        double[] y = problem.start(List.of());
        Sample sample = new Sample(4, 0, 45);
        Estimate gradient = objective.gradient(x, sample);
        Estimate change = objective.change(x, y, sample);

        double[] squares = new double[3];
        for (int position = 0; position < sample.size(); position++) {
            Sample one = new Sample(4, position, position + 1);
            Estimate row = objective.gradient(x, one);
            squares[0] += Vectors.squaredNorm(Vectors.minus(row.gradient(), gradient.gradient()));
            squares[1] += Math.pow(row.value() - gradient.value(), 2);
            squares[2] += Math.pow(objective.value(y, one).value() - row.value() - change.value(), 2);
        }

        assertThat(gradient.gradientVariance()).isCloseTo(squares[0] / 44, withinPercentage(1e-3));
        assertThat(gradient.valueVariance()).isCloseTo(squares[1] / 44, withinPercentage(1e-3));
        assertThat(change.valueVariance()).isCloseTo(squares[2] / 44, withinPercentage(1e-3));
    }

    @Test
    void aSampleOfSeveralSlabsIsTheMergeOfItsParts() {
        Problem problem = problem(Trainer.logistic(), data(3000, 3));
        Objective objective = problem.objective();
        double[] x = randomPoint(problem);

        Estimate whole = objective.gradient(x, new Sample(1, 0, 2500));
        Estimate merged = objective
                .gradient(x, new Sample(1, 0, 800))
                .merge(objective.gradient(x, new Sample(1, 800, 1600)))
                .merge(objective.gradient(x, new Sample(1, 1600, 2500)));

        assertThat(whole.gradient()).containsExactly(merged.gradient(), within(1e-5));
        assertThat(whole.gradientVariance()).isCloseTo(merged.gradientVariance(), withinPercentage(1e-3));
    }

    @Test
    void aStepperMovesAlongTheGradientAndRecoversFromOverflow() {
        Problem problem = weighted(3, Activation.RELU);
        double[] x = randomPoint(problem);
        Sample sample = new Sample(8, 0, 5);
        Stepper stepper = Objects.requireNonNull(
                Structured.of(problem.objective()).network().stepper());
        double[] shrunk = new double[x.length];
        stepper.set(x);
        stepper.decay(1 - L2);
        stepper.get(shrunk);
        Estimate estimate = problem.objective().gradient(x, sample);
        double[] ofLoss = Vectors.minus(estimate.gradient(), Vectors.minus(x, shrunk));

        stepper.set(x);
        Stepper.Slope slope = stepper.measure(sample);
        double overflowed = stepper.tryStep(1e300);
        double lower = stepper.tryStep(0.01);
        double[] moved = new double[x.length];
        stepper.get(moved);

        assertThat(overflowed < slope.value()).isFalse();
        assertThat(lower).isLessThan(slope.value());
        assertThat(slope.squaredNorm()).isCloseTo(Vectors.squaredNorm(ofLoss), withinPercentage(1e-2));
        assertThat(slope.variance()).isEqualTo(estimate.gradientVariance());
        assertThat(moved).containsExactly(Vectors.plus(x, -0.01, ofLoss), within(1e-6));
    }
}
