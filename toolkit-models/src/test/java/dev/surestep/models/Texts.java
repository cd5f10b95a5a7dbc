package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Table;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** Reads data sets from text, and shows what they hold. */
final class Texts {
    private Texts() {}

    static Table read(String text) {
        return read(text, ReadOptions.defaults());
    }

    static Table read(String text, ReadOptions options) {
        return read(text.getBytes(StandardCharsets.UTF_8), options);
    }

    static Table read(byte[] bytes, ReadOptions options) {
        return Dataset.read(new ByteArrayInputStream(bytes), "in", options).table;
    }

    static Dataset dataset(String text, ReadOptions options) {
        return new Dataset(read(text, options));
    }

    static double[][] cells(Table table) {
        int width = table.matrix().columns();
        double[][] cells = new double[table.rows()][width];
        int[] columns = new int[width];
        double[] values = new double[width];
        for (int row = 0; row < cells.length; row++) {
            for (int k = table.matrix().copyRow(row, columns, values) - 1; k >= 0; k--) {
                cells[row][columns[k]] = values[k];
            }
        }
        return cells;
    }

    static List<String> labels(Table table) {
        return Arrays.stream(table.labels().values())
                .mapToObj(table.labels()::spelling)
                .toList();
    }

    /** Asserts that reading the text to train a classifier is refused with a message that has these parts in order. */
    static void assertRefused(String text, String... parts) {
        assertThatThrownBy(() -> read(text).labels().classes("in"))
                .isInstanceOf(BadInputException.class)
                .message()
                .containsSubsequence(parts);
    }
}
