package dev.surestep.models.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.models.internal.chart.Figure;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlotsTest {
    @Test
    void aCurveIsTheMedianInTheRangeAndEndsWithTheMedianRun() {
        Figure.Curve curve = Plots.summary(
                "solver",
                0,
                List.of(
                        new Plots.Line(new double[] {0, 2}, new double[] {0, -8}),
                        new Plots.Line(new double[] {0, 4}, new double[] {0, -4}),
                        new Plots.Line(new double[] {0, 8}, new double[] {0, -2})));
        assertThat(curve.x()).containsExactly(0, 2, 4);
        assertThat(curve.y()).containsExactly(0, -2, -4);
        assertThat(curve.low()).containsExactly(0, -8, -8);
        assertThat(curve.high()).containsExactly(0, -0.5, -1);
    }

    @ParameterizedTest
    @CsvSource({"0,0", "5,5", "1e-300,2e-300", "0.3,0.3000000001", "-300,300", "1e12,1e13"})
    void anyRangeCanBeDrawn(double from, double to) {
        double[] values = {from, to};
        List<Figure.Curve> curves = List.of(new Figure.Curve("c", 0, values, values, values, values));
        assertThat(new Figure("t", Figure.Axis.log("x"), Figure.Axis.linear("y"), curves).svg("f"))
                .startsWith("<svg")
                .doesNotContain("NaN");
    }
}
