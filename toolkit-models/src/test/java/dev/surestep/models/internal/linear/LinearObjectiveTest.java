package dev.surestep.models.internal.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.linear.objective.LinearObjective;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.penalty.ElasticNet;
import dev.surestep.models.internal.penalty.Parts;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The estimates and derivatives of a linear objective, against brute force, for each loss and storage. */
class LinearObjectiveTest {
    private static final int ROWS = 700;
    private static final int COLUMNS = 7;
    private static final Sample ALL = Sample.all(ROWS);

    private record Case(int classes, boolean dense, boolean ones) {
        Loss loss() {
            return Losses.named(classes == 0 ? "squared" : "logistic").forClasses(classes);
        }

        MemoryRows rows() {
            Synthetic data = Synthetic.of(ROWS, COLUMNS, 0.6, classes, 1);
            for (double[] row : data.rows()) {
                Arrays.setAll(row, j -> ones ? Math.abs(Math.signum(row[j])) : row[j]);
            }
            double[] weights = new Random(2).doubles(ROWS, 0, 2).toArray();
            return MemoryRows.of(
                    new Examples(dense ? data.dense() : data.sparse(), data.targets(), weights),
                    loss(),
                    true,
                    new Workers(1));
        }
    }

    static Stream<Case> cases() {
        return Stream.of(0, 2, 3, 5)
                .flatMap(classes -> Stream.of(
                        new Case(classes, true, false),
                        new Case(classes, false, false),
                        new Case(classes, false, true)));
    }

    private static LinearObjective objective(Rows rows) {
        return new LinearObjective(
                rows,
                Parts.sum(
                        List.of(new ElasticNet(0.1, 0)),
                        rows.shape().columns(),
                        rows.shape().outputs()),
                Map.of(),
                Integer::toString);
    }

    private static double[] point(Objective objective, long seed) {
        return new Random(seed).doubles(objective.dimension(), -1, 1).toArray();
    }

    private static double[] moved(double[] x, int coordinate, double amount) {
        double[] moved = x.clone();
        moved[coordinate] += amount;
        return moved;
    }

    @ParameterizedTest
    @MethodSource("cases")
    void gradientsMatchFiniteDifferences(Case given) {
        try (MemoryRows rows = given.rows()) {
            Objective objective = objective(rows);
            double[] x = point(objective, 3);
            Sample sample = new Sample(5, 10, 400);
            double[] differences = new double[x.length];
            Arrays.setAll(
                    differences,
                    j -> objective
                                    .change(moved(x, j, -1e-5), moved(x, j, 1e-5), sample)
                                    .value()
                            / 2e-5);
            assertThat(objective.gradient(x, sample).gradient()).containsExactly(differences, within(1e-8));
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void variancesMatchBruteForce(Case given) {
        try (MemoryRows rows = given.rows()) {
            Objective objective = objective(rows);
            double[] x = point(objective, 3);
            double[] y = point(objective, 4);
            List<Sample> singles = IntStream.range(0, 600)
                    .mapToObj(i -> new Sample(9, i, i + 1))
                    .toList();
            List<Estimate> each =
                    singles.stream().map(row -> objective.gradient(x, row)).toList();
            double[] values = each.stream().mapToDouble(Estimate::value).toArray();
            double[] changes = IntStream.range(0, 600)
                    .mapToDouble(i -> objective.value(y, singles.get(i)).value() - values[i])
                    .toArray();
            double trace = IntStream.range(0, x.length)
                    .mapToDouble(j -> variance(
                            each.stream().mapToDouble(row -> row.gradient()[j]).toArray()))
                    .sum();
            Estimate whole = objective.gradient(x, new Sample(9, 0, 600));
            Estimate grown =
                    objective.gradient(x, new Sample(9, 0, 50)).merge(objective.gradient(x, new Sample(9, 50, 600)));
            for (Estimate estimate : List.of(whole, grown)) {
                assertThat(estimate.value())
                        .isCloseTo(Arrays.stream(values).average().orElseThrow(), within(1e-12));
                assertThat(estimate.valueVariance()).isCloseTo(variance(values), withinPercentage(1e-8));
                assertThat(estimate.gradientVariance()).isCloseTo(trace, withinPercentage(1e-8));
            }
            assertThat(objective.change(x, y, new Sample(9, 0, 600)).valueVariance())
                    .isCloseTo(variance(changes), withinPercentage(1e-8));
        }
    }

    private static double variance(double[] values) {
        double mean = Arrays.stream(values).average().orElseThrow();
        return Arrays.stream(values)
                        .map(value -> (value - mean) * (value - mean))
                        .sum()
                / (values.length - 1);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2, 3, 5})
    void denseAndSparseStorageAgree(int classes) {
        try (MemoryRows dense = new Case(classes, true, false).rows();
                MemoryRows sparse = new Case(classes, false, false).rows()) {
            double[] x = point(objective(dense), 3);
            for (Sample sample : List.of(ALL, new Sample(1, 5, 300))) {
                Estimate expected = sparse.gradient(x, sample);
                Estimate actual = dense.gradient(x, sample);
                assertThat(actual.value()).isCloseTo(expected.value(), within(1e-12));
                assertThat(actual.gradient()).containsExactly(expected.gradient(), within(1e-12));
                assertThat(actual.gradientVariance()).isCloseTo(expected.gradientVariance(), within(1e-10));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void hessianProductsAndLinesMatchFiniteDifferences(Case given) {
        try (MemoryRows rows = given.rows()) {
            double[] x = point(objective(rows), 3);
            double[] direction = point(objective(rows), 4);
            Estimate ahead = rows.gradient(Vectors.plus(x, 1e-5, direction), ALL);
            double[] product = Vectors.minus(
                    ahead.gradient(),
                    rows.gradient(Vectors.plus(x, -1e-5, direction), ALL).gradient());
            Vectors.scale(product, 1 / 2e-5);
            Expansion expansion = rows.expand(x, ALL);
            assertThat(expansion.times(direction, null)).containsExactly(product, within(1e-8));
            assertThat(expansion.along(direction, null).at(0)[2])
                    .isCloseTo(Vectors.dot(product, direction), within(1e-8));
            assertThat(expansion.along(direction, null).at(1e-5)[0]).isCloseTo(ahead.value(), within(1e-12));
            assertThat(expansion.along(direction, null).at(1e-5)[1])
                    .isCloseTo(Vectors.dot(ahead.gradient(), direction), within(1e-12));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aSampledHessianIsUnbiased(GramOrder.Leverage leverage) {
        try (MemoryRows rows = new Case(2, false, false).rows()) {
            Expansion expansion = rows.expand(point(objective(rows), 3), ALL);
            double[] exact =
                    gram(expansion, Double.POSITIVE_INFINITY, leverage, 0).triangle();
            double[] mean = new double[exact.length];
            for (int seed = 0; seed < 2000; seed++) {
                Gram gram = gram(expansion, 100.0 / ROWS, leverage, seed);
                assertThat(gram.rows()).isBetween(leverage != GramOrder.Leverage.NONE ? 90L : 99L, 101L);
                Vectors.add(mean, 1.0 / 2000, gram.triangle());
            }
            assertThat(mean).containsExactly(exact, within(0.002));
        }
    }

    private static Gram gram(Expansion expansion, double share, GramOrder.Leverage leverage, long seed) {
        GramOrder.Precision precision = GramOrder.Precision.DOUBLE;
        return expansion
                .grams(new GramOrder(
                        RowPicker.range(COLUMNS), GramOrder.diagonal(1), share, leverage, precision, 0, seed))
                .get(0);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 15, 16, 17, 50, 170, 192})
    void choleskySolves(int size) {
        double[][] root = Synthetic.of(size, 2 * size, 1, 0, size).rows();
        double[][] matrix = new double[size][];
        Arrays.setAll(
                matrix,
                i -> Arrays.stream(root)
                        .mapToDouble(other -> Vectors.dot(root[i], other))
                        .toArray());
        double[] solution = new Random(1).doubles(size).toArray();
        double[] vector = Arrays.stream(matrix)
                .mapToDouble(row -> Vectors.dot(row, solution))
                .toArray();
        Cholesky.of(matrix, true).solve(vector);
        assertThat(vector).containsExactly(solution, within(1e-10));
    }
}
