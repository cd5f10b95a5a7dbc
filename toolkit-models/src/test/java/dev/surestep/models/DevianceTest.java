package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.BadInputException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The right values are those of statsmodels 0.15. */
class DevianceTest {
    private static final List<String> TOWNS = List.of("Lima", "Oslo", "Rome");

    @TempDir
    Path folder;

    private static Dataset rows(IntFunction<Object> label, ReadOptions options) {
        return Dataset.read(
                Source.records(IntStream.range(0, 60)
                        .mapToObj(i -> new TreeMap<>(Map.of(
                                "x",
                                i * 7 % 13 / 4.0,
                                "town",
                                TOWNS.get(i % 3),
                                "w",
                                1 + i % 4,
                                "e",
                                1 + i % 5 / 2.0,
                                "y",
                                label.apply(i))))
                        .toList()),
                options.withLabel("y").withFeatureColumns("x", "town"));
    }

    private static int count(int row) {
        return row * row % 7 + row % 3;
    }

    private static Trainer<?> trainer(String loss) {
        return Trainer.named(loss).withL2(0).withStandardErrors();
    }

    @ParameterizedTest
    @CsvSource({
        "squared, 409.9733333, 284.2915923, 223.9411695, -0.7958456121",
        "poisson, 194.7783073, 156.4105974, 583.4718561, -0.3044741361",
        "gamma, 29.36484175, 21.92278332, 225.7086184, -0.2252306128",
        "logistic, 206.6355838, 174.0862116, 182.0862116, -0.8706432063",
        "tweedie=1.5, 109.924375, 86.70602514, NaN, -0.3205402212",
        "binomial, 90.46136632, 74.15150442, 129.9651088, -0.4019117903"
    })
    void deviancesAndAicSurviveSaving(String loss, double constant, double residual, double aic, double lima) {
        ReadOptions options = ReadOptions.defaults().withWeightColumn("w");
        Dataset data = rows(
                i -> switch (loss) {
                    case "gamma" -> count(i) + 1;
                    case "logistic" -> count(i) > 2 ? "yes" : "no";
                    case "binomial" -> Math.min(count(i) / 2, 1 + i % 4) / (1.0 + i % 4);
                    default -> count(i);
                },
                loss.equals("poisson") ? options.withExposureColumn("e") : options);
        trainer(loss).withReferenceLevel("town", "Oslo").fit(data).save(folder.resolve("m"));
        CoefficientTable table =
                Model.load(folder.resolve("m")).coefficientTable().orElseThrow();
        assertThat(table.nullDeviance()).isCloseTo(constant, within(1e-6));
        assertThat(table.deviance()).isCloseTo(residual, within(1e-6));
        assertThat(table.aic()).isCloseTo(aic, within(1e-5));
        assertThat(table.coefficients().get(0))
                .filteredOn(Coefficient::isReference)
                .extracting(Coefficient::name)
                .containsExactly("town=Oslo");
        Coefficient level = table.coefficients().get(0).get(1);
        assertThat(level.estimate()).isCloseTo(lima, within(1e-7));
        assertThat(table.hasFactors()).isEqualTo(!loss.equals("squared"));
        if (loss.equals("logistic")) {
            assertThat(level.factorInterval(0.95))
                    .containsExactly(new double[] {Math.exp(-1.697241748), Math.exp(-0.0440446644)}, within(1e-7));
            assertThat(table.toString()).contains("odds ratio", "the reference level", "AIC 182.0862");
        }
    }

    @Test
    void severalClassesCountEachCoefficient() {
        CoefficientTable table = trainer("logistic")
                .fit(rows(i -> "class " + count(i) % 3, ReadOptions.defaults()))
                .coefficientTable()
                .orElseThrow();
        assertThat(new double[] {table.nullDeviance(), table.deviance(), table.aic()})
                .containsExactly(new double[] {131.7334329, 114.5673081, 130.5673081}, within(1e-5));
    }

    @Test
    void theFirstLevelWithRowsIsTheReferenceUnlessNoneIsNeeded() {
        Dataset data = rows(DevianceTest::count, ReadOptions.defaults());
        Function<Model, List<String>> references =
                model -> model.coefficientTable().orElseThrow().coefficients().get(0).stream()
                        .filter(Coefficient::isReference)
                        .map(Coefficient::name)
                        .toList();
        assertThat(references.apply(trainer("squared").fit(data))).containsExactly("town=Lima");
        assertThat(references.apply(trainer("squared")
                        .fit(data.select(
                                IntStream.range(0, 60).filter(i -> i % 3 > 0).toArray()))))
                .containsExactly("town=Oslo");
        assertThat(references.apply(trainer("squared").withIntercept(false).fit(data)))
                .isEmpty();
        assertThat(trainer("huber=1").fit(data).coefficientTable().orElseThrow().aic())
                .isNaN();
    }

    @Test
    void aWrongReferenceIsRefused() {
        Dataset data = rows(DevianceTest::count, ReadOptions.defaults());
        assertThatThrownBy(() ->
                        trainer("squared").withReferenceLevel("town", "Osla").fit(data))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("did you mean Oslo?");
        assertThatThrownBy(() -> trainer("squared").withReferenceLevel("x", "1").fit(data))
                .hasMessageContaining("needs a column of categories");
        assertThatThrownBy(() ->
                        Trainer.squared().withReferenceLevel("town", "Oslo").fit(data))
                .hasMessageContaining("withStandardErrors");
    }
}
