package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SplitTest {
    /** The only feature is the row's number. */
    private static Dataset numbered(int rows, IntToDoubleFunction label) {
        return Dataset.of(
                IntStream.range(0, rows).mapToObj(row -> new double[] {row}).toArray(double[][]::new),
                IntStream.range(0, rows).mapToDouble(label).toArray());
    }

    private static double[] numbers(Dataset data) {
        return IntStream.range(0, data.rows())
                .mapToDouble(row -> data.row(row)[0])
                .toArray();
    }

    private static double count(Dataset data, double label) {
        return Arrays.stream(data.targets()).filter(other -> other == label).count();
    }

    @Test
    void eachClassOfASortedFileGetsItsShareAndStaysInTraining() {
        Random random = new Random(1);
        for (int seed = 0; seed < 50; seed++) {
            int rows = 100 + random.nextInt(400);
            int rare = 2 + random.nextInt(20);
            double share = random.nextDouble(0.05, 0.9);
            Dataset data = numbered(rows, row -> row == 0 ? 0 : row <= rare ? 1 : 2);
            Dataset.Split split = data.split(share, seed);
            for (int label = 0; label < 3; label++) {
                assertThat(count(split.test(), label)).isCloseTo(share * count(data, label), within(1.6));
                assertThat(count(split.train(), label)).isPositive();
            }
            assertThat(DoubleStream.concat(Arrays.stream(numbers(split.train())), Arrays.stream(numbers(split.test())))
                            .sorted()
                            .toArray())
                    .isEqualTo(numbers(data));
        }
    }

    @Test
    void targetsKeepTheirSpreadAndTheSeedDecides() {
        Dataset data = numbered(1000, row -> row / 10.0);
        Dataset test = data.split(0.2, 1).test();
        assertThat(test.rows()).isEqualTo(200);
        assertThat(Arrays.stream(test.targets()).average().orElseThrow()).isCloseTo(49.95, within(0.05));
        assertThat(numbers(test))
                .isSorted()
                .isEqualTo(numbers(data.split(0.2, 1).test()))
                .isNotEqualTo(numbers(data.split(0.2, 2).test()));
    }

    @Test
    void heavyRowsAreSharedOutToo() {
        Dataset data = numbered(1000, row -> row % 2)
                .withRowWeights(IntStream.range(0, 1000)
                        .mapToDouble(row -> row < 20 ? 1000 : 1)
                        .toArray());
        for (int seed = 0; seed < 20; seed++) {
            assertThat(data.split(0.2, seed).test().table.totalWeight()).isEqualTo(4196);
        }
    }

    @Test
    void bothPartsNeedRows() {
        Dataset data = numbered(10, row -> row);
        assertThatThrownBy(() -> data.split(20, 1)).hasMessageContaining("between 0 and 1, but is 20");
        assertThatThrownBy(() -> data.split(0.01, 1)).hasMessageContaining("leaves none to test on");
        assertThatThrownBy(() -> data.split(0.99, 1)).hasMessageContaining("leaves none to train on");
    }
}
