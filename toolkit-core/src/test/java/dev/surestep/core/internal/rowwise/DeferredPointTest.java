package dev.surestep.core.internal.rowwise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.Proximal;
import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Ridge;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeferredPointTest {
    private static final double STEP = 0.1;

    /** Row i has a single value, in column i. */
    private record Diagonal(int columns, int outputs) implements LinearRows {
        @Override
        public long entries() {
            return columns;
        }

        @Override
        public int copyRow(int row, int[] rowColumns, double[] values) {
            rowColumns[0] = row;
            values[0] = 0.5 + row % 3;
            return 1;
        }

        @Override
        public double curvature(int row) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void slopes(int row, double[] scores, double[] slopes) {
            throw new UnsupportedOperationException();
        }
    }

    /** With l2 = 1 the scale falls to 1e-47 in a window, and with 7 it would underflow. */
    @ParameterizedTest
    @CsvSource({
        "1, 0, 0, 0, 0, 1",
        "1, 0.01, 0, 0, 0.01, 1",
        "3, 0.01, 0.2, 0, 0.01, 1",
        "1, 1, 0, 0, 0.01, 1",
        "1, 7, 0, 0, 0.01, 1",
        "3, 0.01, 0.2, 0.3, 0.01, 1",
        "1, 1, 0, 0, 0.01, 0.5",
        "3, 0.1, 0, 0.3, 0.01, 0.5"
    })
    void followsTheStepsTakenOneByOne(int outputs, double l2, double pull, double l1, double kept, double unitRatio) {
        Random random = new Random(1);
        Diagonal rows = new Diagonal(20, outputs);
        double[] x = random.doubles((rows.columns() + 1) * outputs, -1, 1).toArray();
        double[] drift = random.doubles(x.length, -1, 1).toArray();
        Ridge ridge = Ridge.of(l2, outputs).scaledBy(j -> Math.pow(unitRatio, j / outputs), x.length);
        ridge = pull == 0 ? ridge : ridge.pulled(pull, new double[x.length]);
        Proximal proximal =
                l1 == 0 ? Proximal.none() : Separable.ofL1(new PerEntry(l1, null, x.length - outputs, 0), "l1");
        DeferredPoint point = DeferredPoint.of(x.clone(), drift.clone(), STEP, ridge, proximal, rows);
        Row row = new Row(rows, x.length);
        double[] direction = new double[x.length];

        for (int step = 0; step < 2500; step++) {
            row.load(random.nextInt(rows.columns()));
            double[] expected = row.scores(x).clone();
            assertThat(point.scores(row)).containsExactly(expected, within(1e-9));
            double[] slopes = random.doubles(outputs, -1, 1).toArray();
            point.push(row, 0.7, kept, slopes, 0);
            point.advance();

            row.addTo(drift, kept, slopes, 0);
            ridge.gradient(x, direction);
            Vectors.add(direction, 1, drift);
            row.addTo(direction, 0.7, slopes, 0);
            Vectors.add(x, -STEP, direction);
            Separable.ofL1(new PerEntry(l1, null, x.length - outputs, 0), "l1").apply(x, STEP);
        }

        assertThat(point.settled()).containsExactly(x, within(1e-9));
    }
}
