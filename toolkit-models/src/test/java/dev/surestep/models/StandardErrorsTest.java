package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Standard errors against closed forms, which exist when the rows fall into groups or have one feature. */
class StandardErrorsTest {
    private static final double[][] TWO_GROUPS = {{0}, {0}, {0}, {1}, {1}, {1}, {1}};

    private static <M extends Model> M fit(Trainer<M> trainer, Dataset data) {
        return trainer.withL2(0).withStandardErrors().fit(data);
    }

    private static List<Coefficient> coefficients(Model model) {
        return model.coefficientTable().orElseThrow().coefficients().get(0);
    }

    private static void assertIs(Coefficient found, double estimate, double error) {
        assertThat(found.estimate()).isCloseTo(estimate, withinPercentage(1e-6));
        assertThat(found.standardError()).isCloseTo(error, withinPercentage(1e-6));
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1.7e9, 1", "0, 1e-150", "0, 1e150"})
    void aStraightLineKeepsItsDigitsInAnyUnits(double origin, double unit) {
        double[][] x = IntStream.range(0, 5)
                .mapToObj(i -> new double[] {origin + unit * i})
                .toArray(double[][]::new);
        // The slope is 0.8, and the residuals' squares sum to 3.6.
        Regressor model = fit(Trainer.squared(), Dataset.of(x, new double[] {1, 3, 2, 5, 4}));

        Coefficient slope = coefficients(model).get(1);
        assertThat(slope.estimate() * unit).isCloseTo(0.8, withinPercentage(1e-5));
        assertThat(slope.standardError() * unit).isCloseTo(Math.sqrt(3.6 / 3 / 10), withinPercentage(1e-6));
        // Student's t with 3 degrees of freedom has a closed form, and its 97.5% point is 3.18245.
        double u = 0.8 / Math.sqrt(0.12 * 3);
        assertThat(slope.pValue()).isCloseTo(1 - 2 / Math.PI * (u / (1 + u * u) + Math.atan(u)), within(1e-6));
        assertThat(slope.interval(0.95)[1] * unit).isCloseTo(0.8 + 3.18245 * Math.sqrt(0.12), within(1e-5));
    }

    @Test
    void aLogOddsRatioHasWoolfsError() {
        Dataset counts = Dataset.of(new double[][] {{0}, {0}, {1}, {1}}, new double[] {0, 1, 0, 1})
                .withRowWeights(new double[] {30, 10, 15, 45});
        Coefficient ratio = coefficients(fit(Trainer.logistic(), counts)).get(1);

        assertIs(ratio, Math.log(9), Math.sqrt(1.0 / 30 + 1.0 / 10 + 1.0 / 15 + 1.0 / 45));
        assertThat(ratio.interval(0.95)[0]).isCloseTo(Math.log(9) - 1.959964 * ratio.standardError(), within(1e-6));
    }

    @ParameterizedTest
    @CsvSource({"1.959963984540054, 0.05", "10, 1.5239706048321e-23", "Infinity, 0"})
    void aSmallPValueKeepsItsDigits(double z, double expected) {
        assertThat(new Coefficient("x", z, 1, Double.POSITIVE_INFINITY, false).pValue())
                .isCloseTo(expected, withinPercentage(1e-8));
    }

    @Test
    void aSoftmaxIsMeasuredAgainstItsFirstClass() {
        double[][] x = {{0}, {0}, {0}, {1}, {1}, {1}};
        Dataset counts = Dataset.of(x, new String[] {"a", "b", "c", "a", "b", "c"})
                .withRowWeights(new double[] {8, 4, 2, 5, 10, 20});
        CoefficientTable table =
                fit(Trainer.logistic(), counts).coefficientTable().orElseThrow();

        assertThat(table.coefficients().get(0)).allMatch(each -> each.isLeftOut() && each.estimate() == 0);
        assertIs(table.coefficients().get(1).get(0), Math.log(0.5), Math.sqrt(1.0 / 8 + 1.0 / 4));
        assertIs(table.coefficients().get(2).get(1), Math.log(16), Math.sqrt(1.0 / 8 + 1.0 / 2 + 1.0 / 5 + 1.0 / 20));
        assertThat(table.toString()).contains("class a are 0", "Coefficients for class c:", "z value");
    }

    @Test
    void theFirstCategoryIsLeftOutAndRatesRespectExposures(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("policies.csv"), "area,claims\nc,9\nb,2\na,1\na,3\nb,4\nc,0\n");
        Dataset data = Dataset.read(file, ReadOptions.defaults().withLabel("claims"))
                .withExposures(new double[] {2, 1, 3, 5, 2, 1});
        fit(Trainer.poisson(), data).save(folder.resolve("model"));
        Regressor model = Regressor.load(folder.resolve("model"));

        assertThat(coefficients(model))
                .extracting(Coefficient::name)
                .containsExactly("(intercept)", "area=a", "area=b", "area=c");
        assertIs(coefficients(model).get(0), Math.log(0.5), Math.sqrt(1.0 / 4));
        assertIs(coefficients(model).get(3), Math.log(6), Math.sqrt(1.0 / 4 + 1.0 / 9));
        assertThat(model.predict(data)).containsExactly(new double[] {6, 2, 1.5, 2.5, 4, 3}, within(1e-8));
        assertThat(model.coefficientTable().orElseThrow().toString()).containsPattern("area=a +0 +the reference level");
    }

    @ParameterizedTest
    @ValueSource(doubles = {1.3, 2})
    void amountsTakePearsonsDispersionAndTheExpectedCurvature(double power) {
        Regressor model = fit(
                power == 2 ? Trainer.gamma() : Trainer.tweedie(power),
                Dataset.of(TWO_GROUPS, new double[] {1, 2, 6, 4, 5, 10, 21}));

        double dispersion = (14 / Math.pow(3, power) + 182 / Math.pow(10, power)) / 5;
        assertIs(
                coefficients(model).get(1),
                Math.log(10.0 / 3),
                Math.sqrt(dispersion * (Math.pow(3, power - 2) / 3 + Math.pow(10, power - 2) / 4)));
        assertThat(model.coefficientTable().orElseThrow().degreesOfFreedom()).isEqualTo(5);
    }

    @Test
    void aLossThatIsNoLikelihoodGetsSandwichErrors() {
        Regressor model = fit(Trainer.huber(100), Dataset.of(TWO_GROUPS, new double[] {1, 2, 6, 4, 5, 10, 21}));

        assertIs(coefficients(model).get(1), 7, Math.sqrt(7.0 / 5 * (14.0 / 9 + 182.0 / 16)));
        assertThat(model.coefficientTable().orElseThrow().toString()).contains("sandwich");
    }

    @Test
    void sumsAndConstantsAreLeftOutDespiteRounding() {
        Random random = new Random(1);
        double[][] x = new double[50_000][];
        double[] y = new double[x.length];
        for (int row = 0; row < x.length; row++) {
            double a = random.nextInt(1000) / 10.0;
            double b = random.nextGaussian();
            x[row] = new double[] {a, b, 0.1, a + b, 0};
            y[row] = a - b + random.nextGaussian();
        }
        List<Coefficient> found = coefficients(fit(Trainer.squared(), Dataset.of(x, y)));
        List<Coefficient> expected = coefficients(fit(
                Trainer.squared(),
                Dataset.of(Arrays.stream(x).map(row -> Arrays.copyOf(row, 2)).toArray(double[][]::new), y)));

        assertThat(found.subList(3, 6))
                .allMatch(each -> each.isLeftOut() && each.estimate() == 0 && Double.isNaN(each.pValue()));
        IntStream.range(0, 3)
                .forEach(j -> assertIs(
                        found.get(j),
                        expected.get(j).estimate(),
                        expected.get(j).standardError()));
    }

    @Test
    void aFitWithoutAnOptimumKeepsItsModelAndGetsNoErrors() {
        Classifier model =
                fit(Trainer.logistic(), Dataset.of(new double[][] {{0}, {1}, {2}, {3}}, new double[] {0, 0, 1, 1}));

        assertThat(model.report().stop()).isEqualTo(Stop.NO_MINIMIZER);
        assertThat(model.coefficientTable()).isEmpty();
    }

    @Test
    void aGroupThatRunsOffToInfinityLeavesTheOthersTheirErrors() {
        Dataset counts = Dataset.of(new double[][] {{0}, {0}, {1}}, new double[] {0, 1, 1})
                .withRowWeights(new double[] {30, 10, 5});
        List<Coefficient> found = coefficients(fit(Trainer.logistic(), counts));

        assertIs(found.get(0), Math.log(1.0 / 3), Math.sqrt(1.0 / 30 + 1.0 / 10));
        assertThat(found.get(1).standardError()).isGreaterThan(1000);
    }

    @Test
    void whatHasNoErrorsIsRefusedBeforeTraining() {
        Dataset data = Dataset.of(TWO_GROUPS, new double[] {1, 2, 6, 4, 5, 10, 21});
        Solver watched = Solver.auto().withListener(progress -> {
            throw new AssertionError("training began");
        });
        Trainer<Regressor> trainer = Trainer.squared().withSolver(watched).withStandardErrors();

        assertThatThrownBy(() -> trainer.fit(data)).hasMessageContainingAll("without a penalty", "by default");
        assertThatThrownBy(() -> trainer.withL1(0.1).fit(data)).hasMessageContaining("without a penalty");
        assertThatThrownBy(() -> fit(trainer.withHiddenLayers(2), data)).hasMessageContaining("network");
        assertThatThrownBy(() -> fit(Trainer.absolute().withSolver(watched), data))
                .hasMessageContaining("kink");
        assertThatThrownBy(() -> fit(trainer, data.select(0, 3))).hasMessageContaining("more rows than coefficients");
        assertThatThrownBy(() -> fit(trainer, Dataset.of(new double[2][2000], new double[2])))
                .hasMessageContainingAll("2,001 coefficients", "2,000");
    }
}
