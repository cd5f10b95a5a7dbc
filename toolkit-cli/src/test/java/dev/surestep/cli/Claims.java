package dev.surestep.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;

/** A table with dates, gaps, and names and categories that try to break out of quotes. */
final class Claims {
    static final List<String> COLUMNS = List.of("select", "net \"income\"; --", "town's name", "placed", "years");
    private static final List<String> TOWNS =
            List.of("Oslo", "L'Aquila", "a \"b\"", "x'); drop table t; --", "50% \\ off?", "Zürich");

    private Claims() {}

    /** Returns the cells of some rows, with null for a gap. Rows to predict also have cells that training never saw. */
    static List<List<Object>> rows(int count, boolean areNew) {
        Random random = new Random(count);
        List<List<Object>> rows = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            rows.add(Arrays.asList(
                    areNew && i == 1 ? 1e4 : (double) random.nextInt(18, 80),
                    i % 9 == 0 ? null : Math.rint(Math.exp(10 + random.nextGaussian())),
                    areNew && i == 2 ? "Atlantis" : i % 17 == 3 ? null : TOWNS.get(random.nextInt(TOWNS.size())),
                    i % 23 == 5 ? null : LocalDateTime.of(2023, 1, 1, 0, 0, 7).plusMinutes(random.nextInt(1_000_000)),
                    random.nextDouble(0.1, 2)));
        }
        return rows;
    }

    /** Writes rows with a label of a kind: count, class or level. */
    static Path save(List<List<Object>> rows, String kind, Path file) throws IOException {
        Random random = new Random(0);
        List<String> lines = new ArrayList<>(List.of(line(COLUMNS) + ",outcome"));
        for (List<Object> row : rows) {
            double age = Math.min(3, ((double) row.get(0) - 45) / 20);
            double risk = age * age
                    + ("Oslo".equals(row.get(2)) ? 2 * age : 0)
                    + (row.get(1) == null ? 1 : 0)
                    + random.nextGaussian()
                    + (row.get(3) instanceof LocalDateTime time
                            ? Math.sin(time.getHour() / 4.0)
                                    + time.getDayOfWeek().getValue() / 4.0
                                    + time.getMonthValue() / 9.0
                            : 0);
            lines.add(line(row) + ","
                    + switch (kind) {
                        case "count" -> Long.toString(Math.round(Math.exp(risk / 3) * (double) row.get(4)));
                        case "class" -> risk > 3 ? "won't pay" : "pays";
                        default -> risk > 3.5 ? "high" : risk > 2 ? "middle" : "low";
                    });
        }
        return Files.write(file, lines);
    }

    private static String line(List<?> cells) {
        return cells.stream()
                .map(cell -> cell == null
                        ? ""
                        : cell instanceof String text ? '"' + text.replace("\"", "\"\"") + '"' : cell.toString())
                .collect(Collectors.joining(","));
    }
}
