package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.models.internal.data.Table;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each kind of column becomes, and the options that overrule it. */
class ColumnGuessesTest {
    private static final ReadOptions DEFAULTS = ReadOptions.defaults();

    /** Returns a table with one column to look at, and then three numbers and a label. */
    private static String table(String heading, int rows, IntFunction<Object> cell) {
        return IntStream.range(0, rows)
                .mapToObj(row ->
                        '"' + cell.apply(row).toString() + "\"," + row % 3 + ",0.5," + row % 7 + ",c" + row % 2 + "\n")
                .collect(Collectors.joining("", heading + ",a,b,c,label\n", ""));
    }

    private static String table(String... cells) {
        return table("x", cells.length, row -> cells[row]);
    }

    private static ColumnSummary first(String table) {
        return Texts.dataset(table, DEFAULTS).columns().get(0);
    }

    /** Returns the features that the first column sets in one row. */
    private static Map<String, Double> features(String text, ReadOptions options, int row) {
        Table table = Texts.read(text, options);
        Map<String, Double> features = new TreeMap<>();
        List<String> names = table.schema().names();
        double[] cells = Texts.cells(table)[row];
        IntStream.range(0, names.size() - 3)
                .filter(j -> cells[j] != 0)
                .forEach(j -> features.put(names.get(j), cells[j]));
        return features;
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "NA", "?", "NaN", "null", "N/A", "#N/A", "None", ".", "-", "\\N"})
    void aMissingNumberGetsTheMedianAndAnIndicator(String mark) {
        String table = table("1", "100", mark, "2", "4");
        assertThat(features(table, DEFAULTS, 2)).isEqualTo(Map.of("x", 3.0, "x:missing", 1.0));
        assertThatThrownBy(() -> Texts.read(table, DEFAULTS.withMissingFilled(false)))
                .message()
                .containsSubsequence("line 4, column 'x'", "not filled in");
    }

    @Test
    void theUsersMarksAreMissingInPredictionToo() {
        Classifier model = Trainer.logistic()
                .fit(Texts.dataset(table("1", "-999", "5", "refused"), DEFAULTS.withMissingMarks("-999", "refused")));
        assertThat(model.columns().get(0).detail()).isEqualTo("gaps filled with 3");
        assertThat(model.scores(Map.of("x", -999, "a", 0, "b", 0, "c", 0)))
                .isEqualTo(model.scores(new double[] {3, 1, 0, 0, 0}));
    }

    @Test
    void codesAreTextButStrayWordsAreRefused() {
        assertThat(first(table("ticket", 100, row -> row % 4 == 0 ? "PC " + row / 8 : 17_000 + row / 2))
                        .use())
                .isEqualTo("category");
        assertThat(first(table("children", 100, row -> row % 10 == 0 ? "3+" : row % 3))
                        .use())
                .isEqualTo("category");
        Texts.assertRefused(
                table("x", 100, row -> row % 10 == 5 ? "refused" : row),
                "line 7, column 'x': 'refused' is not a number");
        Texts.assertRefused(
                table("x", 100, row -> row == 5 ? "l" : row % 2), "line 7, column 'x': 'l' is not a number");
    }

    @ParameterizedTest
    @CsvSource({
        "PassengerId, 1, 1, unused", "customerID, 7000, 13, unused", "instant, 1, 1, unused",
                "invoice no, 100000, 17, unused",
        "year, 1950, 1, number", "built, 1901, 1, number", "day, 1, 1, number", "atomic number, 1, 1, number",
        "paid, 100, 17, number", "store_id, 4, 0, number", "price, 100000, 17, number"
    })
    void onlyAPlainIdentifierIsLeftOut(String heading, int start, int step, String use) {
        String table = table(heading, 80, row -> start + step * row);
        assertThat(first(table).use()).isEqualTo(use);
        assertThat(Texts.dataset(table, DEFAULTS.withFeatureColumns("1")).features())
                .isEqualTo(1);
    }

    @Test
    void textThatNeverRecursIsLeftOutUnlessNothingElseIsLeft() {
        assertThat(first(table("customer", 50, row -> row + "-VHVEG")).detail()).isEqualTo("an identifier");
        String alone = IntStream.range(0, 30)
                .mapToObj(row -> row + "," + 2 * row + "\n")
                .collect(Collectors.joining("", "id,y\n", ""));
        assertThat(first(alone).use()).isEqualTo("number");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2024-03-17 14:05:00", "2024-03-17T14:05:00.250+09:00", "2024/3/17 14:05", "17.03.2024 14:05",
                        "3/17/24 2:05 PM",
                "17-Mar-2024 14:05", "March 17th, 2024 2:05pm", "Sun Mar 17 14:05:00 PDT 2024", "20240317T140500",
                        "2024-03-17 14:05:00 UTC"
            })
    void aDateBecomesATrendAndItsCycles(String date) {
        Map<String, Double> features = features(table("2024-01-01 00:00", date, "2025-01-01 00:00"), DEFAULTS, 1);
        assertThat(features).containsOnlyKeys("x:trend", "x:month=3", "x:weekday=sunday", "x:hour=14");
        assertThat(features.get("x:trend")).isCloseTo((76 + (14 + 5 / 60.0) / 24) / 366, within(1e-12));
    }

    @Test
    void onlyCyclesThatVaryBecomeFeatures() {
        assertThat(first(table("2024-03-04", "2024-03-05")).detail()).isEqualTo("trend, weekday");
        assertThat(first(table("2024-03", "2024-04", "NA")).detail()).isEqualTo("trend, month; gaps filled");
        assertThat(first(table("9:30", "17:00")).detail()).isEqualTo("trend, hour");
        assertThat(first(table("1.2.10", "1.3.11")).use()).isEqualTo("category");
        assertThat(first(table("20240304", "20240305")).use()).isEqualTo("number");
        assertThat(features(table("20240304", "20240305"), DEFAULTS.withColumnType("x", ColumnType.DATE), 1))
                .containsOnlyKeys("x:trend", "x:weekday=tuesday");
    }

    @Test
    void otherRowsOrAnOptionSettleTheOrderOfDayAndMonth() {
        assertThat(features(table("01/02/2024", "13/05/2024"), DEFAULTS, 0)).containsKey("x:month=2");
        assertThat(features(table("01/02/2024", "05/13/2024"), DEFAULTS, 0)).containsKey("x:month=1");
        String open = table("01/02/2024", "04/05/2024");
        Texts.assertRefused(open, "line 2, column 'x': '01/02/2024'", "withDateOrder");
        assertThat(features(open, DEFAULTS.withDateOrder(DateOrder.MONTH_FIRST), 1))
                .containsKey("x:month=4");
        Texts.assertRefused(
                table("13/05/2024", "05/13/2024"), "line 3, column 'x': '05/13/2024' is not a date with the day first");
        Texts.assertRefused(
                table("x", 40, row -> "2023-02-" + (row == 7 ? 29 : 10 + row % 9)),
                "line 9",
                "'2023-02-29' is not a date");
    }

    @Test
    void freeTextBecomesTheWordsThatRecur() {
        String table = table(
                "x",
                30,
                row -> row % 2 == 0 ? "WIN a prize, win \u00a3" + row + " now" : "see you at the Cafe\u0301 no" + row);
        assertThat(features(table, DEFAULTS, 4))
                .containsOnlyKeys("x:word=win", "x:word=a", "x:word=prize", "x:word=\u00a3", "x:word=now");
        assertThat(features(table, DEFAULTS, 5)).containsEntry("x:word=caf\u00e9", 1.0);
        assertThat(Texts.dataset(table, DEFAULTS.withColumnType("x", ColumnType.CATEGORY))
                        .columns()
                        .get(0)
                        .features())
                .isEqualTo(30);
        assertThat(first(table("x", 30, row -> "a long name of kind " + row % 4))
                        .use())
                .isEqualTo("category");
    }

    @Test
    void rareCategoriesArePooledOnlyAmongHundreds() {
        String many = table("x", 600, row -> row % 2 == 0 ? "common" + row % 10 : "rare" + row);
        assertThat(first(many).features()).isEqualTo(5 + 1);
        assertThat(features(many, DEFAULTS, 1)).containsOnlyKeys("x:other");
        assertThat(first(table("x", 200, row -> row % 2 == 0 ? "common" : "rare" + row))
                        .features())
                .isEqualTo(101);
    }

    @Test
    void spellingsOfOneCategoryAreMergedButShortCodesAreNot() {
        String towns = table("oslo", "Oslo", "Oslo", "Malmo\u0308", "Malm\u00f6");
        assertThat(first(towns).features()).isEqualTo(2);
        assertThat(features(towns, DEFAULTS, 0)).containsOnlyKeys("x=Oslo");
        assertThat(features(towns, DEFAULTS.withTextColumns("x"), 0)).containsOnlyKeys("x=oslo");
        assertThat(first(table("AA", "Aa", "aa")).features()).isEqualTo(3);
    }

    @Test
    void columnsAreChosenByHeadingOrPosition() {
        String table = "size,town,count,price,note\n1,a,2,10,x\n2,b,0,20,y\n";
        Table read = Texts.read(table, DEFAULTS.withDroppedColumns("5", "Town").withWeightColumn("count"));
        assertThat(read.schema().names()).containsExactly("size");
        assertThat(read.weights()).containsExactly(2, 0);
        assertThat(Texts.labels(read)).containsExactly("10", "20");

        assertThatThrownBy(() -> Texts.read(table, DEFAULTS.withFeatureColumns("prices")))
                .hasMessageEndingWith("did you mean 'price'?");
        assertThatThrownBy(() -> Texts.read(table, DEFAULTS.withLabel("size").withDroppedColumns("1")))
                .hasMessageContaining("both");
        assertThatThrownBy(() -> Texts.read(table.replace(",0,", ",,"), DEFAULTS.withWeightColumn("count")))
                .hasMessageContaining("line 3, column 'count': the weight is missing");
        assertThatThrownBy(() -> Texts.read("1 1:2\n", DEFAULTS.withDroppedColumns("1")))
                .hasMessageContaining("LIBSVM");
    }

    @Test
    void rowsWithoutALabelArePredictedButNotTrainedOn() {
        Dataset all = Texts.dataset("x,label\n1,+\n2,-\n3,NA\n4,\n5,?\n6,None\n", DEFAULTS);
        Classifier model = Trainer.logistic().fit(all);

        assertThat(model.classes()).containsExactly("+", "-", "None");
        assertThat(all.labelled().rows()).isEqualTo(3);
        assertThat(model.evaluate(all).rows()).isEqualTo(3);
        assertThat(model.predict(all)).hasSize(6);
        assertThat(Texts.dataset("x,label\n1,3\n2,-\n3,4\n", DEFAULTS)
                        .labelled()
                        .targets())
                .containsExactly(3, 4);
    }

    @Test
    void aMarkIsAClassWhereTheUserSaysSo() {
        String table = "x,continent\n1,NA\n2,EU\n";
        Classifier model =
                Trainer.logistic().fit(Texts.dataset(table, DEFAULTS.withColumnType("continent", ColumnType.CATEGORY)));
        assertThat(model.evaluate(Texts.dataset(table, ReadOptions.forModel(model)))
                        .rows())
                .isEqualTo(2);
    }
}
