package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.Stop;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the step from columns to features promises: it learns from training rows alone, and treats each row by itself. */
class LearntFeaturesTest {
    private static final Trainer<Classifier> TRAINER =
            Trainer.logistic().withStandardization(true).withC(0.01);
    private static final List<String> ROWS = Orders.rows(600, 1);
    private static final ReadOptions OPTIONS = ReadOptions.defaults().withKeptColumns("order_id");

    /** Changes every cell but the identifier and the label to something that would show in a model. */
    private static String spoilt(String row) {
        String[] cells = row.split(",");
        return cells[0] + ",1e6,,elsewhere,p0,31/12/1999 23:59,secret words in held rows," + cells[cells.length - 1];
    }

    private static void assertSame(Model one, Model other) {
        assertThat(one.data.schema()).isEqualTo(other.data.schema());
        assertThat(one.weights()).isEqualTo(other.weights());
    }

    @Test
    void nothingOfHeldOutRowsReachesTheModel() {
        Dataset.Split split = Orders.read(ROWS, OPTIONS).split(0.3, 5);
        Set<String> held = Set.copyOf(split.test().keptColumns().get("order_id"));
        List<String> changed = ROWS.stream()
                .map(row -> held.contains(row.substring(0, 4)) ? spoilt(row) : row)
                .toList();
        List<String> without =
                ROWS.stream().filter(row -> !held.contains(row.substring(0, 4))).toList();

        Model model = TRAINER.fit(split.train());
        assertThat(held).hasSize(180);
        assertSame(
                model, TRAINER.fit(Orders.read(changed, OPTIONS).split(0.3, 5).train()));
        assertSame(model, TRAINER.fit(Orders.read(without, OPTIONS)));
        int[] kept = IntStream.range(0, ROWS.size())
                .filter(row -> !held.contains(Integer.toString(1000 + row)))
                .toArray();
        assertSame(model, TRAINER.fit(Orders.read(changed, OPTIONS).select(kept)));
    }

    @Test
    void eachFoldLearnsItsOwnFeatures() {
        List<String> changed = new ArrayList<>(ROWS);
        changed.set(9, spoilt(ROWS.get(9)));
        List<Model> models =
                CrossValidation.of(TRAINER, Orders.read(ROWS, OPTIONS), 3).models();
        List<Model> others =
                CrossValidation.of(TRAINER, Orders.read(changed, OPTIONS), 3).models();

        int[] blind = IntStream.range(0, 3)
                .filter(fold -> !others.get(fold).featureNames().contains("shop=elsewhere"))
                .toArray();
        assertThat(blind).hasSize(1);
        assertSame(models.get(blind[0]), others.get(blind[0]));
    }

    @Test
    void aSelectionOfAPlainTableKeepsItsFeaturesButNotItsFillValues() {
        Dataset all = Texts.dataset("a,b,y\n1,x,1\n3,y,3\n2,x,2\n900,z,5\n901,z,6\n", ReadOptions.defaults());
        Regressor model = Trainer.squared().fit(all.select(0, 1, 2));

        assertThat(model.featureNames()).containsExactly("a", "b=x", "b=y", "b=z");
        assertThat(model.predict(Map.of("a", "NA", "b", "x"))).isEqualTo(model.predict(all.row(2)));
    }

    @Test
    void aRowPredictsTheSameAloneInAFileAndAsAMap() {
        ByteArrayOutputStream saved = new ByteArrayOutputStream();
        Classifier trained = TRAINER.fit(Orders.read(ROWS, OPTIONS));
        trained.save(saved);
        Classifier model = Classifier.load(new ByteArrayInputStream(saved.toByteArray()));
        List<String> fresh = new ArrayList<>(Orders.rows(40, 2));
        fresh.addAll(List.of("1,?,null,NORTH,new,01/02/2024 10:00,,no", "2,0,0,7.0,,,007,", spoilt(ROWS.get(0))));
        double[][] inFile = model.scores(Orders.read(fresh, ReadOptions.forModel(model)));

        assertThat(model.columns().stream().map(ColumnSummary::use))
                .containsExactly("unused", "number", "number", "category", "category", "date", "words", "label");
        assertThat(trained.scores(Orders.read(fresh, ReadOptions.defaults()))).isEqualTo(inFile);
        for (int row = 0; row < fresh.size(); row++) {
            String[] cells = fresh.get(row).split(",", -1);
            Map<String, String> map = new HashMap<>();
            IntStream.range(0, cells.length).forEach(j -> map.put(Orders.HEADER.split(",")[j], cells[j]));
            assertThat(model.scores(map)).containsExactly(inFile[row], within(1e-12));
            assertThat(model.scores(Orders.read(List.of(fresh.get(row)), ReadOptions.forModel(model)))[0])
                    .containsExactly(inFile[row], within(1e-12));
            assertThat(model.scores(Texts.dataset(fresh.get(row), ReadOptions.forModel(model)))[0])
                    .containsExactly(inFile[row], within(1e-12));
        }
    }

    @Test
    void aMapTakesJavasOwnValues() {
        Classifier model = TRAINER.fit(Orders.read(ROWS, OPTIONS));
        Map<String, Object> row = new HashMap<>(Map.of(
                "Weight",
                0.5,
                "shop",
                7,
                "product",
                "p1",
                "placed",
                LocalDateTime.of(2023, 2, 1, 10, 0),
                "note",
                "RUSH!"));
        assertThatThrownBy(() -> model.scores(row)).hasMessageContaining("column 'size' is missing");

        row.put("size", null);
        assertThat(model.scores(row))
                .isEqualTo(model.scores(Map.of(
                        "size",
                        "NA",
                        "weight",
                        "0.5",
                        "shop",
                        "7",
                        "product",
                        "p1",
                        "placed",
                        "01/02/2023 10:00",
                        "note",
                        "rush")));
        row.put("size", "big");
        assertThatThrownBy(() -> model.scores(row)).hasMessageContaining("column 'size': 'big' is not a number");
    }

    @Test
    void aSingleRowFollowsTheDecimalCommaOfTraining() {
        Regressor model = Trainer.squared().fit(Texts.dataset("a;y\n1,5;1\n2;3\n1.200;4\n", ReadOptions.defaults()));
        double expected = model.predict(new double[] {1.234});

        assertThat(model.predict(Texts.dataset("a;y\n1,234;0\n", ReadOptions.forModel(model))))
                .containsExactly(expected);
        assertThat(model.predict(Map.of("a", "1,234"))).isEqualTo(expected);
        assertThatThrownBy(() -> model.predict(Map.of("a", "1.234"))).hasMessageContaining("give it as a Number");
    }

    @Test
    void aModelOfFormatOneStillRefusesAGap() {
        Model model = Model.load(Path.of("src/test/resources/format-1/categories.model"));
        Map<String, String> row = new HashMap<>();
        model.columns().forEach(column -> row.put(column.name(), "NA"));
        assertThatThrownBy(() -> model.scores(row)).hasMessageContaining("not filled in");
    }

    /** The fixture never changes: it holds the rules by which saved models read dates and split words. */
    @Test
    void aModelOfFormatTwoGivesTheScoresThatItGaveWhenSaved() throws IOException {
        Path fixtures = Path.of("src/test/resources/format-2");
        Model model = Model.load(fixtures.resolve("table.model"));
        Dataset rows = Dataset.read(fixtures.resolve("table.csv"), ReadOptions.forModel(model));

        assertThat(Arrays.stream(model.scores(rows))
                        .mapToDouble(scores -> scores[0])
                        .toArray())
                .containsExactly(
                        Files.readAllLines(fixtures.resolve("table.txt")).stream()
                                .mapToDouble(Double::parseDouble)
                                .toArray(),
                        within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "NA, 2"})
    void onlyAModelThatNeedsItHasFormatTwo(String cell, int version) {
        ByteArrayOutputStream saved = new ByteArrayOutputStream();
        Trainer.squared()
                .fit(Texts.dataset("a,b,y\n2,x,1\n3,y,2\n" + cell + ",x,3\n", ReadOptions.defaults()))
                .save(saved);
        assertThat(ByteBuffer.wrap(saved.toByteArray()).getInt("surestep model\n".length()))
                .isEqualTo(version);
    }

    @Test
    void aWarmStartMayHaveUsedAColumnThatIsLeftOut() {
        Classifier earlier = TRAINER.fit(Orders.read(ROWS, OPTIONS.withColumnType("order_id", ColumnType.NUMBER)));
        assertThat(TRAINER.withWarmStart(earlier)
                        .fit(Orders.read(ROWS, OPTIONS))
                        .report()
                        .stop())
                .isEqualTo(Stop.CONVERGED);
    }
}
