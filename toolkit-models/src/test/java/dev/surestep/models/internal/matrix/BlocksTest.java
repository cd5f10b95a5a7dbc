package dev.surestep.models.internal.matrix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.internal.Seeds;
import dev.surestep.models.internal.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** However its columns are stored, a matrix gives the same products. */
class BlocksTest {
    private static final int ROWS = 20_000;

    /** Fields of three levels around some numbers, with a stray value among the indicators. */
    private static SparseMatrix table(int numbers) {
        return Matrices.sparse(ROWS, numbers + 90, (row, columns, values) -> {
            Random random = new Random(Seeds.mix(1, row));
            int count = 0;
            for (int field = 0; field < 30; field++) {
                for (int j = 0; field == 10 && j < numbers; j++) {
                    columns[count] = 30 + j;
                    values[count++] = 2 + random.nextGaussian();
                }
                columns[count] = 3 * field + random.nextInt(3) + (field >= 10 ? numbers : 0);
                values[count++] = row == 77 && field == 20 ? 2.5 : 1;
            }
            return count;
        });
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "2, 3", "100, 1"})
    void blocksGiveTheProductsOfTheirRows(int numbers, int outputs) {
        SparseMatrix plain = table(numbers);
        Matrix blocks = plain.inBlocks(new Workers(1), 20);
        assertThat(blocks.storage().sparse()).isLessThan(20);
        assertThat(blocks.storage().usesBlas()).isEqualTo(numbers == 100);
        assertThat(products(blocks, outputs)).containsExactly(products(plain, outputs), within(1e-9));
    }

    @Test
    void blocksSideBySideAreOneMatrix() {
        Matrix both = ColumnBlocks.of(List.of(table(1), table(3)));
        assertThat(products(both, 2)).containsExactly(products(both.sparse(), 2), within(1e-9));
        assertThat(both.minus(new int[] {30, 121}, new double[] {2, 3}).get(5, 121))
                .isEqualTo(table(3).get(5, 30) - 3);
    }

    private static double[] products(Matrix matrix, int outputs) {
        Random random = new Random(2);
        int[] rows = IntStream.range(0, 100).map(i -> 7 * i).toArray();
        int[] chosen =
                IntStream.range(0, matrix.columns()).filter(j -> j % 4 != 1).toArray();
        double[] factors = random.doubles(rows.length * outputs).toArray();
        double[][] results = {
            new double[rows.length * outputs],
            new double[matrix.columns() * outputs],
            new double[Triangles.at(chosen.length + 1, 0)],
            new double[matrix.columns()],
            new double[rows.length]
        };
        try (Products products = matrix.products(outputs);
                Products single = matrix.products(1)) {
            products.setWeights(random.doubles(matrix.columns() * outputs).toArray());
            products.select(rows, 0, rows.length);
            products.scores(results[0]);
            products.addGradient(factors, results[1]);
            products.flush(results[1]);
            products.addGram(rows, factors, 0, rows.length, chosen, false, results[2]);
            single.setWeights(random.doubles(matrix.columns()).toArray());
            single.select(rows, 0, rows.length);
            single.addSquares(factors, results[3]);
            single.flush(results[3]);
            single.squaredNorms(results[4]);
        }
        return Arrays.stream(results).flatMapToDouble(Arrays::stream).toArray();
    }
}
