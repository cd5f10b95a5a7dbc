package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import java.util.Random;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.Test;

class QuantitiesTest {
    private final Random random = new Random(3);

    /** The features either follow the label, as for a quantity, or have a centre of their own for each class. */
    private boolean areQuantities(String heading, int rows, boolean ordered, DoubleSupplier label) {
        StringBuilder table = new StringBuilder("a,b," + heading + "\n");
        for (int row = 0; row < rows; row++) {
            double value = label.getAsDouble();
            Random centre = new Random(Seeds.mix(1, (long) value));
            for (int j = 0; j < 2; j++) {
                table.append(random.nextGaussian() + (ordered ? value / 20 : 2 * centre.nextGaussian()))
                        .append(',');
            }
            table.append(Text.number(value)).append('\n');
        }
        return Texts.dataset(table.toString(), ReadOptions.defaults()).labelsAreQuantities();
    }

    private double poisson(double mean) {
        int count = 0;
        for (double time = random.nextExponential(); time < mean; time += random.nextExponential()) {
            count++;
        }
        return count;
    }

    @Test
    void pricesCountsAndMeasurementsAreQuantities() {
        assertThat(areQuantities("y", 1500, false, () -> 500 * Math.rint(300 * Math.exp(0.4 * random.nextGaussian()))))
                .isTrue();
        assertThat(areQuantities("y", 3000, true, () -> poisson(1.5))).isTrue();
        assertThat(areQuantities("y", 3000, true, () -> poisson(40))).isTrue();
        assertThat(areQuantities("y", 3000, true, () -> random.nextInt(100))).isTrue();
        assertThat(areQuantities("y", 300, true, () -> random.nextInt(10) / 2.0))
                .isTrue();
        assertThat(areQuantities("made", 3000, false, () -> random.nextInt(1990, 2020)))
                .isTrue();
        assertThat(areQuantities("claim_count", 300, true, () -> random.nextInt(4)))
                .isTrue();
    }

    @Test
    void manyTrueClassesStayClasses() {
        assertThat(areQuantities("y", 3000, false, () -> random.nextInt(300))).isFalse();
        assertThat(areQuantities("y", 3000, false, () -> 10 * random.nextInt(100, 160)))
                .isFalse();
        assertThat(areQuantities("y", 3000, false, () -> Math.floor(100 * Math.pow(random.nextDouble(), 3))))
                .isFalse();
        assertThat(areQuantities("y", 3000, true, () -> random.nextInt(10))).isFalse();
        assertThat(areQuantities("price", 300, true, () -> random.nextInt(2))).isFalse();
        assertThat(areQuantities("class", 3000, true, () -> poisson(1.5))).isFalse();
    }

    @Test
    void aTypeSettlesIt() {
        String table = "x,y\n1,1\n2,2\n3,3\n";
        assertThat(Texts.dataset(table, ReadOptions.defaults()).labelsAreQuantities())
                .isFalse();
        assertThat(Texts.dataset(table, ReadOptions.defaults().withColumnType("y", ColumnType.NUMBER))
                        .labelsAreQuantities())
                .isTrue();
    }
}
