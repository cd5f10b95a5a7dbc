package dev.surestep.models.internal.matrix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.models.internal.storage.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HatMatrixTest {
    private static final int ROWS = 700;

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void everyProductIsThatOfTheRowsWrittenOut(int outputs) {
        Random random = new Random(outputs);
        double[] positions = IntStream.range(0, 2 * ROWS)
                .mapToDouble(
                        at -> at % 3 == 0 ? random.nextInt(at < ROWS ? 4 : 5) : random.nextDouble(at < ROWS ? 3 : 4))
                .toArray();
        double[][] down = Stream.generate(() -> random.doubles(4, -1, 1).toArray())
                .limit(3)
                .toArray(double[][]::new);
        double[][] across = Stream.generate(() -> random.doubles(5, -1, 1).toArray())
                .limit(2)
                .toArray(double[][]::new);
        Matrix hats = new HatMatrix(
                ROWS,
                Doubles.of(positions),
                List.of(
                        new HatMatrix.Block(
                                HatMatrix.NO_AXIS, 1, Components.of(new double[][] {{1}}, across, new int[] {0, 1})),
                        new HatMatrix.Block(0, 1, Components.of(down, across, new int[] {0, 1, 5})),
                        new HatMatrix.Block(HatMatrix.NO_AXIS, 0, Components.ofSlots(1, 4)),
                        new HatMatrix.Block(0, 1, Components.ofSlots(4, 5))));
        Matrix written = hats.sparse();
        double[] weights = random.doubles((long) hats.columns() * outputs).toArray();
        double[] factors = random.doubles((long) ROWS * outputs).toArray();

        assertThat(products(hats, outputs, weights, factors))
                .containsExactly(products(written, outputs, weights, factors), within(1e-10));
        IntStream.range(0, hats.columns())
                .forEach(column -> assertThat(hats.get(4, column)).isCloseTo(written.get(4, column), within(1e-14)));
    }

    private static double[] products(Matrix matrix, int outputs, double[] weights, double[] factors) {
        int[] rows = IntStream.range(0, 101).map(i -> 3 * i + i % 2).toArray();
        double[] scores = new double[rows.length * outputs];
        double[] gradient = new double[weights.length];
        double[] norms = new double[rows.length];
        double[] squares = new double[matrix.columns()];
        double[] gram = new double[Triangles.at(6, 0)];
        try (Products products = matrix.products(outputs);
                Products single = matrix.products(1)) {
            products.setWeights(weights);
            products.select(rows, 0, rows.length);
            products.scores(scores);
            products.addGradient(factors, gradient);
            products.flush(gradient);
            single.setWeights(Arrays.copyOf(weights, matrix.columns()));
            single.select(rows, 0, rows.length);
            single.squaredNorms(norms);
            single.addSquares(factors, squares);
            single.flush(squares);
            single.addGram(rows, factors, 2, rows.length, new int[] {1, 2, 4, 6, 17}, false, gram);
        }
        return Stream.of(scores, gradient, norms, squares, gram)
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }
}
