package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.models.internal.data.Values;
import java.time.Instant;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Java's own data means what the same cells do in a file. */
class OwnDataTest {
    private enum Plan {
        FREE,
        PAID
    }

    private record Customer(
            Plan plan,
            Integer visits,
            float spent,
            boolean member,
            Object joined,
            Optional<String> town,
            String left) {}

    private static final List<Customer> CUSTOMERS = IntStream.range(0, 60)
            .mapToObj(i -> new Customer(
                    Plan.values()[i % 2],
                    i % 9 == 0 ? null : i % 13,
                    i / 10f,
                    i % 3 == 0,
                    Date.from(Instant.parse("2024-03-01T00:00:00Z").plusSeconds(40_000L * i)),
                    Optional.ofNullable(i % 5 == 0 ? null : "town " + (char) ('a' + i % 4)),
                    i * i % 7 < 2 ? "yes" : "no"))
            .toList();

    private static final String TEXT = CUSTOMERS.stream()
            .map(c -> String.join(
                    ",",
                    c.plan.name(),
                    Objects.toString(c.visits, "NA"),
                    Float.toString(c.spent),
                    Boolean.toString(c.member),
                    ((Date) c.joined).toInstant().toString(),
                    c.town.orElse(""),
                    c.left))
            .collect(Collectors.joining("\n", "plan,visits,spent,member,joined,town,left\n", ""));

    private static final ReadOptions OPTIONS = ReadOptions.defaults().withLabel("left");

    @Test
    void recordsMapsAndColumnsGiveTheFeaturesOfTheFileInAnyTimeZone() {
        List<Map<String, Object>> maps =
                CUSTOMERS.stream().map(Values::components).toList();
        Map<String, Object> columns = new LinkedHashMap<>();
        maps.get(0)
                .keySet()
                .forEach(name -> columns.put(
                        name, maps.stream().map(row -> row.get(name)).toList()));
        TimeZone before = TimeZone.getDefault();
        TimeZone.setDefault(TimeZone.getTimeZone("Asia/Tokyo"));
        try {
            for (Source source : List.of(Source.records(CUSTOMERS), Source.records(maps), Source.columns(columns))) {
                assertThat(Dataset.read(source, OPTIONS).table.fingerprint())
                        .isEqualTo(Texts.read(TEXT, OPTIONS).fingerprint());
            }
            Classifier model = Trainer.logistic().fit(Dataset.of(CUSTOMERS, "left"));
            double[][] expected = model.probabilities(Texts.dataset(TEXT, ReadOptions.forModel(model)));
            IntStream.range(0, expected.length)
                    .forEach(row -> assertThat(model.probabilities(CUSTOMERS.get(row)))
                            .containsExactly(expected[row], within(1e-14)));
        } finally {
            TimeZone.setDefault(before);
        }
    }

    @Test
    void namesWhatCannotBeARowOrACell() {
        assertThatThrownBy(() -> Dataset.of(List.of("a"), "y"))
                .hasMessageContaining("row 0: a row must be a record or a map");
        List<Map<String, Object>> nested = List.of(Map.of("x", 1, "tags", List.of(1), "y", 1), Map.of("x", 2, "y", 0));
        assertThatThrownBy(() -> Dataset.of(nested, "y")).hasMessageContainingAll("row 0, column 'tags'", "nested");
        assertThat(Dataset.read(
                                Source.records(nested),
                                ReadOptions.defaults().withLabel("y").withDroppedColumns("tags"))
                        .features())
                .isEqualTo(1);
        assertThatThrownBy(() -> Dataset.read(
                        Source.columns(new TreeMap<>(Map.of("x", new int[2], "y", new double[3]))), OPTIONS))
                .hasMessageContaining("'y': it has 3 rows, but 'x' has 2");
    }

    @Test
    void nanInAnArrayIsAGap() {
        float[][] rows = {{1, 2}, {Float.NaN, 1}, {3, 0}, {5, 4}};
        Dataset data = Dataset.of(rows, new double[] {1, 9, 3, 5});
        Regressor model = Trainer.squared().fit(data);
        assertThat(data.row(1)).containsExactly(3, 1, 1);
        assertThat(model.predict(new double[] {Double.NaN, 1})).isCloseTo(model.predict(data)[1], within(1e-12));
        assertThat(model.predict(Dataset.of(new double[][] {{5, 4}}))[0])
                .isCloseTo(model.predict(new double[] {5, 4}), within(1e-12));
        assertThat(Trainer.squared().fit(data.withFeatureNames("a", "b")).featureNames())
                .containsExactly("a", "a:missing", "b");
        Regressor whole = Trainer.squared().fit(Dataset.of(new double[][] {{1, 2}, {3, 0}}, new double[] {1, 3}));
        assertThatThrownBy(() -> whole.predict(data)).hasMessageContaining("NaN is a gap only for");
    }

    @Test
    void aReadTellsItsProgressAndCanBeInterrupted() {
        Iterable<Map<String, Integer>> endless = () -> Stream.iterate(0, i -> i + 1)
                .map(i -> Map.of("x", i, "y", i % 2))
                .iterator();
        ReadOptions options = ReadOptions.defaults().withListener((rows, share) -> {
            if (rows > 50_000) {
                Thread.currentThread().interrupt();
            }
        });
        assertThatThrownBy(() -> Dataset.read(Source.records(endless), options))
                .isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
    }
}
