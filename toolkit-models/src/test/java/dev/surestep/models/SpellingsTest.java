package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.internal.Text;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each way to write a number, a code or a time means what its writer meant, or the user is told what was assumed. */
class SpellingsTest {
    private static final int ROWS = 300;

    private static String table(String heading, IntFunction<String> cell) {
        return IntStream.range(0, ROWS)
                .mapToObj(row -> '"' + cell.apply(row).replace("\"", "\"\"") + "\"," + row % 7 + ".5\n")
                .collect(Collectors.joining("", heading + ",y\n", ""));
    }

    private static Dataset read(String text) {
        return Texts.dataset(text, ReadOptions.defaults());
    }

    /** Takes a pattern for a row's number and twice that, and what the first comes to. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
USD %d.50|1|0.5
%d.50 EUR|1|0.5
R$%d|1|0
Rs. %d|1|0
CHF%d.25|1|0.25
$%d/month|1|0
%d km/h|1|0
%dm2|1|0
%d sq ft|1|0
%d°C|1|0
($%d.00)|-1|0
$(%d)|-1|0
%d.00-|-1|0
-USD %d|-1|0
$%dK|1000|0
%dh 30m|3600|1800
%d hours, 1 minute and 5 seconds|3600|65
PT%dM|60|0
%d days 01:00:00|86400|3600
%d:30:00|3600|1800
%d'6"|0.3048|0.1524
""")
    void anAmountIsANumber(String pattern, double factor, double shift) {
        Dataset data = read(table("x", row -> Text.format(pattern, row + 1)));
        assertThat(data.features()).isEqualTo(1);
        assertThat(data.row(199)[0]).isCloseTo(200 * factor + shift, within(1e-9));
        Regressor model = reloaded(Trainer.squared().fit(data));
        assertThat(model.predict(Map.of("x", Text.format(pattern, 200)))).isEqualTo(model.predict(data.row(199)));
    }

    private static Regressor reloaded(Model model) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        model.save(bytes);
        return Regressor.load(new ByteArrayInputStream(bytes.toByteArray()));
    }

    @Test
    void unitsAreConvertedOrNamed() {
        Dataset mass = read(table("x", row -> row % 2 == 0 ? row + " kg" : row + " g"));
        assertThat(new double[] {mass.row(4)[0], mass.row(5)[0]}).containsExactly(4, 0.005);
        assertThat(Said.during(() -> read(table("x", row -> row + (row % 2 == 0 ? " kmpl" : " km/kg")))))
                .contains("several units");
        Regressor model = Trainer.squared().fit(read(table("x", row -> row + " bhp")));
        assertThatThrownBy(() -> model.predict(Map.of("x", "70 kW"))).hasMessageContaining("'70 kW' is not in bhp");
    }

    @Test
    void aLabelMayHaveAUnit() {
        Dataset data = read(IntStream.range(0, ROWS)
                .mapToObj(row -> row + ",\"R$" + Text.format("%,d", 50 * row) + "\"\n")
                .collect(Collectors.joining("", "x,y\n", "")));
        assertThat(data.targets()[100]).isEqualTo(5000);
    }

    @ParameterizedTest
    @CsvSource({
        "area,%05d,category",
        "store_id,%d,category",
        "ZipCode,%d,category",
        "storeid,%d,category",
        "branch no,%d,category",
        "price,%05d,number",
        "liquid,%d,number",
        "level,%d,number"
    })
    void codesAreCategoriesAndTheUserIsTold(String heading, String pattern, String use) {
        List<Dataset> data = new ArrayList<>();
        String said =
                Said.during(() -> data.add(read(table(heading, row -> Text.format(pattern, 1003 + 337 * (row % 25))))));
        assertThat(data.get(0).columns().get(0).use()).isEqualTo(use);
        assertThat(said.contains("withColumnType('" + heading + "'")).isEqualTo(!heading.equals("price"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "yyyy-MM-dd hh:mm a",
                "dd MMM yyyy hh:mm a'.'",
                "yyyy-MM-dd'T'HH:mm'+01:00[Europe/Oslo]'",
                "dd/MMM/yyyy:HH:mm:ss '+0000'",
                "'['dd/MMM/yyyy:HH:mm:ss '-0700]'",
                "yyyy:MM:dd HH:mm:ss",
                "yyyy-MM-dd-HH.mm.ss'.000000'",
                "yyyy-MM-dd_HH-mm-ss",
                "ddMMMyyyy:HH:mm:ss",
                "EEE MMM dd yyyy HH:mm:ss 'GMT+0100 (Central European Time)'",
                "EEE MMM dd HH:mm:ss '+0000' yyyy",
                "MMM d, yyyy ha",
                "dd.MM.yyyy HH.mm",
                "yyyy-MM-dd HH:mm 'Europe/Oslo'",
                "dd/MM/yyyy HH'h'mm",
                "yyyy-MM-dd - HH:mm"
            })
    void aTimestampIsTheSameInEverySpelling(String pattern) {
        IntFunction<LocalDateTime> time =
                row -> LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(7L * row);
        DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH);
        String text = table("seen", row -> format.format(time.apply(row)).replace("M.", ".M."));
        assertThat(Texts.cells(Texts.read(pattern.contains(",") ? text : text.replace("\"", ""))))
                .isEqualTo(Texts.cells(
                        Texts.read(table("seen", row -> time.apply(row).toString()))));
    }

    @Test
    void twoDigitYearsLieAroundThoseOfTheColumn() {
        String births = table("born", row -> Text.format("20/03/%02d", (35 + row % 71) % 100));
        assertThat(Said.during(() -> read(births))).contains("stand for 19", "withFirstYear");
        assertThat(Texts.cells(Texts.read(births)))
                .isEqualTo(Texts.cells(Texts.read(table("born", row -> (1935 + row % 71) + "-03-20"))));
        assertThat(Texts.read(births, ReadOptions.defaults().withFirstYear(1950))
                        .matrix()
                        .get(15, 0))
                .isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "True,False,1",
        "1,0,TRUE",
        "yes,no,true",
        "t,f,1.0",
        "3.0,4.0,3",
        "02139,10001,2139",
        "NA,red,''",
        "'',red,null"
    })
    void aCategoryIsFoundInAnotherSpelling(String trained, String other, String given) {
        Regressor model = reloaded(Trainer.squared()
                .fit(Texts.dataset(
                        table("x", row -> row % 7 < 3 ? trained : other),
                        ReadOptions.defaults().withTextColumns("x"))));
        assertThat(model.predict(Map.of("x", given)))
                .isEqualTo(model.predict(Map.of("x", trained)))
                .isLessThan(2);
        assertThat(model.unseen(Map.of("x", given))).isEmpty();
        assertThat(model.unseen(Map.of("x", "blue"))).containsExactly("x");
    }

    @Test
    void aLeftOutColumnAndALabelThatLooksMissingAreNamed() {
        String text = IntStream.range(0, ROWS)
                .mapToObj(row -> "k" + row + "," + row % 11 + ","
                        + List.of("NA", "EU", "AS").get(row % 3) + "\n")
                .collect(Collectors.joining("", "key,x,region\n", ""));
        assertThat(Said.during(() -> read(text).labelled()))
                .containsSubsequence(
                        "left out 'key'",
                        "'NA', in 100 rows",
                        "withColumnType('region', CATEGORY)",
                        "skipped 100 rows");
    }

    @Test
    void theLabelsAndSideColumnsChooseTheLoss() {
        double[][] x = {{1}, {2}, {3}, {4}};
        double[] sizes = {4, 5, 10, 8};
        Function<Dataset, String> loss = data ->
                Trainer.logistic().withLossFor(data).fit(data).provenance().get("loss");
        assertThat(loss.apply(Dataset.of(x, new double[] {0, 1, 2, 0}).withExposures(sizes)))
                .isEqualTo("poisson");
        assertThat(loss.apply(Dataset.of(x, new double[] {0, 1.5, 2, 0}).withExposures(sizes)))
                .isEqualTo("tweedie=1.5");
        assertThat(loss.apply(Dataset.of(x, new double[] {0.25, 0.4, 0.5, 1}).withRowWeights(sizes)))
                .isEqualTo("binomial");
    }

    @Test
    void sharesGiveTheModelOfTheirTrials() {
        Trainer<Regressor> trainer = Trainer.binomial().withL2(0).withStandardErrors();
        Regressor shares = trainer.fit(Dataset.of(new double[][] {{1}, {2}, {3}}, new double[] {0.25, 0.4, 1})
                .withRowWeights(new double[] {4, 5, 2}));
        Classifier trials = Trainer.logistic()
                .withL2(0)
                .withStandardErrors()
                .fit(Dataset.of(new double[][] {{1}, {1}, {2}, {2}, {3}}, new double[] {1, 0, 1, 0, 1})
                        .withRowWeights(new double[] {1, 3, 2, 3, 2}));
        assertThat(reloaded(shares).predict(new double[] {2.5}))
                .isCloseTo(trials.probabilities(new double[] {2.5})[1], within(1e-8));
        assertThat(shares.coefficientTable().orElseThrow().standardErrors()[0])
                .containsExactly(trials.coefficientTable().orElseThrow().standardErrors()[0], within(1e-7));
    }

    @Test
    void onlyAColumnThatMattersIsSaidToBeCrushed() {
        Random random = new Random(1);
        double[][] x = Stream.generate(() -> new double[] {random.nextDouble() / 20, random.nextDouble() / 20})
                .limit(ROWS)
                .toArray(double[][]::new);
        Dataset data = Dataset.of(
                        x,
                        Arrays.stream(x)
                                .mapToDouble(row -> 400 * row[0] + random.nextGaussian())
                                .toArray())
                .withFeatureNames("rate", "noise");
        assertThat(Said.during(() -> Trainer.squared().fit(data)))
                .contains("'rate'", "withStandardization")
                .doesNotContain("noise");
        assertThat(Said.during(() -> Trainer.squared().withStandardization(true).fit(data)))
                .isEmpty();
    }
}
