package dev.surestep.sources.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.surestep.core.BadInputException;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Predictor;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.Source;
import dev.surestep.models.Trainer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.LocalInputFile;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One table gives the same features in every format, and damage is named. */
class FormatsTest {
    private static final int ROWS = 50;
    private static final ReadOptions OPTIONS = ReadOptions.defaults().withLabel("y");
    private static final List<String> NAMES = List.of("shop", "items", "price", "member", "placed", "y");

    @TempDir
    Path folder;

    private static List<Object> row(int i) {
        return Arrays.asList(
                "shop " + (char) ('a' + i % 3),
                i % 7 == 0 ? null : i % 11,
                BigDecimal.valueOf(125L * i, 2),
                i % 2 == 0,
                LocalDateTime.of(2024, 2, 1, 0, 0).plusHours(31L * i),
                i * i % 13 / 4.0);
    }

    private static Stream<Map<String, Object>> maps() {
        return IntStream.range(0, ROWS).mapToObj(i -> {
            Map<String, Object> cells = new LinkedHashMap<>();
            NAMES.forEach(name -> cells.put(name, row(i).get(cells.size())));
            return cells;
        });
    }

    private static final Dataset TABLE = Dataset.read(Source.records(maps().toList()), OPTIONS);

    private static void assertSame(Dataset data) {
        assertThat(IntStream.range(0, data.rows()).mapToObj(data::row).toArray())
                .isEqualTo(IntStream.range(0, ROWS).mapToObj(TABLE::row).toArray());
        assertThat(data.targets()).isEqualTo(TABLE.targets());
    }

    private Path parquet() {
        Model model = Trainer.squared().fit(TABLE);
        Path file = folder.resolve("out.parquet");
        Predictor.of(model)
                .write(
                        Dataset.batches(
                                Source.records(maps().toList()),
                                ReadOptions.forModel(model).withKeptColumns(NAMES.toArray(String[]::new))),
                        file);
        return file;
    }

    @Test
    void parquetKeepsTheValuesAndTheirTypes() throws IOException {
        Path file = parquet();
        assertSame(Dataset.read(file, OPTIONS.withDroppedColumns("predicted_y")));
        try (InputStream stream = Files.newInputStream(file)) {
            assertSame(Dataset.read(stream, "in", OPTIONS.withDroppedColumns("predicted_y")));
        }
        try (ParquetFileReader reader = ParquetFileReader.open(
                new LocalInputFile(file),
                ParquetReadOptions.builder(new PlainParquetConfiguration())
                        .withCodecFactory(new Codecs())
                        .build())) {
            assertThat(reader.getFileMetaData().getSchema().toString())
                    .containsSubsequence(
                            "shop (STRING)",
                            "int32 items",
                            "price (DECIMAL(38,2))",
                            "boolean member",
                            "(TIMESTAMP(MICROS,false))",
                            "double predicted_y");
        }
    }

    private Path workbook() throws IOException {
        Path file = folder.resolve("book.xlsx");
        try (OutputStream out = Files.newOutputStream(file);
                Workbook book = new Workbook(out, "test", "1.0")) {
            book.newWorksheet("Notes").value(0, 0, "About");
            Worksheet sheet = book.newWorksheet("Orders");
            sheet.value(0, 2, "Orders of 2024");
            for (int i = -1; i < ROWS; i++) {
                for (int j = 0; j < NAMES.size(); j++) {
                    Object cell = i < 0 ? NAMES.get(j) : row(i).get(j);
                    if (cell instanceof LocalDateTime time) {
                        sheet.value(i + 3, j + 2, time);
                        sheet.style(i + 3, j + 2).format("dd/mm/yy hh:mm").set();
                    } else if (cell instanceof Number number) {
                        sheet.value(i + 3, j + 2, number);
                        sheet.style(i + 3, j + 2)
                                .format("#,##0.00 \"days\";[Red]-0.00")
                                .set();
                    } else if (cell instanceof Boolean truth) {
                        sheet.value(i + 3, j + 2, truth);
                    } else {
                        sheet.value(i + 3, j + 2, (String) cell);
                    }
                }
            }
        }
        return file;
    }

    @Test
    void aWorkbooksTableIsFoundBelowItsTitle() throws IOException {
        Path file = workbook();
        assertSame(Dataset.read(file, OPTIONS));
        assertSame(Dataset.read(file, OPTIONS.withSheet("orders")));
        assertThatThrownBy(() -> Dataset.read(file, OPTIONS.withSheet("Order")))
                .hasMessageContaining("did you mean Orders?");
    }

    private static Dataset json(String text, ReadOptions options) {
        return Dataset.read(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), "in", options);
    }

    @Test
    void jsonObjectsComeOnLinesOrInAnArray() {
        List<String> objects = maps().map(cells -> cells.entrySet().stream()
                        .map(cell -> "\"" + cell.getKey() + "\": "
                                + (cell.getValue() instanceof String || cell.getValue() instanceof LocalDateTime
                                        ? "\"" + cell.getValue() + "\""
                                        : cell.getValue()))
                        .collect(Collectors.joining(", ", "{", "}")))
                .toList();
        assertSame(json(String.join("\n", objects), OPTIONS));
        assertSame(json("[\n" + String.join(",\n", objects).replace(", ", ",\n  ") + "]", OPTIONS));
        String cut = String.join("\n", objects) + "\n{\"shop\": \"sh";
        assertThatThrownBy(() -> json(cut, OPTIONS)).hasMessageContaining("in, line 51: the JSON is cut short");
        assertSame(json(cut, OPTIONS.withBadRowsSkipped(true)));
        assertThatThrownBy(() -> json("{\"a\": {\"b\": 1}, \"y\": 2}", OPTIONS))
                .hasMessageContainingAll("line 1, column 'a'", "nested");
        assertThatThrownBy(() -> json("{\"a\": " + "[".repeat(5000), OPTIONS))
                .hasMessageContaining("deeper than the limit of 100");
    }

    @Test
    void damageIsBadInputThatNamesTheFile() throws IOException {
        for (Path file : List.of(parquet(), workbook())) {
            byte[] whole = Files.readAllBytes(file);
            for (int at = 8; at < whole.length; at += 37) {
                byte[] flipped = whole.clone();
                flipped[at] ^= 16;
                Files.write(file, flipped);
                Throwable fault = catchThrowable(() -> Dataset.read(file, OPTIONS));
                assertThat(fault == null
                                || (fault instanceof BadInputException
                                        && fault.getMessage().startsWith(file.toString())))
                        .as("byte %d: %s", at, fault)
                        .isTrue();
                Files.write(file, Arrays.copyOf(whole, at));
                assertThatThrownBy(() -> Dataset.read(file, OPTIONS))
                        .hasMessageContainingAll(file.toString(), "cut short");
            }
        }
    }
}
