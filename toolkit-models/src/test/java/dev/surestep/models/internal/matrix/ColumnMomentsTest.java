package dev.surestep.models.internal.matrix;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ColumnMomentsTest {
    @Test
    void denseRowsGiveTheSameFiguresAsTheirEntries() {
        Random random = new Random(1);
        int[] indices = {0, 1, 2, 3};
        ColumnMoments dense = new ColumnMoments(indices.length);
        ColumnMoments entries = new ColumnMoments(indices.length + 1);
        for (int i = 0; i < 200; i++) {
            double[] row = {random.nextGaussian(), 1e9 + random.nextDouble(), 7, i == 50 ? -3 : 0};
            double weight = 0.1 + random.nextDouble();
            entries.add(indices, row, row.length, weight);
            dense.add(indices, row, row.length, weight);
        }
        for (int column : indices) {
            assertThat(dense.fill(column)).isEqualTo(1);
            assertThat(dense.mean(column)).isEqualTo(entries.mean(column));
            assertThat(dense.deviation(column)).isEqualTo(entries.deviation(column));
            assertThat(dense.reach(column)).isEqualTo(entries.reach(column));
        }
        assertThat(dense.deviation(1)).isBetween(0.25, 0.33);
        assertThat(dense.deviation(2)).isZero();
    }
}
