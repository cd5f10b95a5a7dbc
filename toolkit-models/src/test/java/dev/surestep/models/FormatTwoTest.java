package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Models of format version 2 must open in every later release. The fixtures never change. */
class FormatTwoTest {
    private static final Path FIXTURES =
            Path.of(System.getProperty("surestep.root"), "toolkit-models/src/test/resources/format-2");

    /** The expected numbers are those of statsmodels. */
    @Test
    void aPoissonModelKeepsItsExposureItsLossAndItsErrors() {
        Regressor model = Regressor.load(FIXTURES.resolve("claims.model"));
        Dataset rows = Dataset.read(FIXTURES.resolve("claims.csv"), ReadOptions.forModel(model));

        assertThat(model.predict(rows)).startsWith(new double[] {3.563735117, 2.289744052, 0.231160438}, within(1e-8));
        assertThat(model.predict(Map.of("area", "north", "age", 23, "years", 3)))
                .isCloseTo(2 * 3.563735117, within(1e-8));
        assertThat(model.evaluate(rows).get(Metric.LOSS)).isCloseTo(0.050258260, within(1e-8));
        assertThat(model.coefficientTable().orElseThrow().standardErrors()[0])
                .containsExactly(new double[] {Double.NaN, 0.549351961, 0.649849670, 0.015992325}, within(1e-8));
    }

    @Test
    void onlyWhatAnOlderReaderWouldMissNeedsVersionTwo() {
        Policies policies = Policies.of(50);
        Dataset data = policies.dataFor("squared");

        assertThat(version(Trainer.quantile(0.9).fit(data))).isEqualTo(1);
        assertThat(version(Trainer.poisson().fit(data))).isEqualTo(2);
        assertThat(version(Trainer.squared().fit(data.withOffsets(policies.means()))))
                .isEqualTo(2);
        assertThat(version(Trainer.squared().withL2(0).withStandardErrors().fit(data)))
                .isEqualTo(2);
    }

    private static int version(Model model) {
        ByteArrayOutputStream saved = new ByteArrayOutputStream();
        model.save(saved);
        return ByteBuffer.wrap(saved.toByteArray()).getInt("surestep model\n".length());
    }
}
