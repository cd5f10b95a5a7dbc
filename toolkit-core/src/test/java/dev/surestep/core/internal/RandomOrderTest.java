package dev.surestep.core.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RandomOrderTest {
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 64, 1000, 4097})
    void itIsAPermutationAndKnowsItsInverse(long rows) {
        RandomOrder order = new RandomOrder(rows, rows);
        assertThat(LongStream.range(0, rows).map(order::row).sorted().toArray())
                .isEqualTo(LongStream.range(0, rows).toArray());
        assertThat(LongStream.range(0, rows)).allMatch(position -> order.position(order.row(position)) == position);
    }
}
