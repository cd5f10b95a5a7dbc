package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import dev.surestep.models.ColumnSummary;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Shows what became of each column of a table. */
final class ColumnLines {
    /** With the heading's column, a line then fits 120 characters. */
    private static final int WIDTH = 108;

    /** Beyond this many columns of one use, only those with a remark are listed. */
    private static final int LISTED = 60;

    private static final List<String> USES = List.of(
            "label", "number", "category", "date", "words", "weight", "offset", "exposure", "group", "time", "unused");
    private static final Map<String, String> HEADINGS =
            Map.of("number", "numbers", "category", "categories", "date", "dates", "unused", "left out");

    private ColumnLines() {}

    static void print(Output output, List<ColumnSummary> columns) {
        for (String use : USES) {
            List<ColumnSummary> all =
                    columns.stream().filter(column -> column.use().equals(use)).toList();
            List<String> items = IntStream.range(0, all.size())
                    .filter(j -> all.size() <= LISTED
                            || j < 3
                            || !all.get(j).detail().isEmpty())
                    .limit(LISTED)
                    .mapToObj(j -> item(all.get(j)))
                    .collect(Collectors.toCollection(ArrayList::new));
            if (items.size() < all.size()) {
                items.add(Text.format("and %,d more", all.size() - items.size()));
            }
            printWrapped(output, HEADINGS.getOrDefault(use, use), items);
        }
    }

    static List<Map<String, Object>> keys(List<ColumnSummary> columns) {
        return columns.stream().map(ColumnLines::keys).toList();
    }

    private static Map<String, Object> keys(ColumnSummary column) {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("name", column.name());
        keys.put("use", column.use());
        keys.put("features", column.features());
        keys.put("detail", column.detail());
        return keys;
    }

    private static String item(ColumnSummary column) {
        boolean counted = column.use().equals("category") || column.use().equals("words");
        String remark = Stream.of(counted ? Text.format("%,d", column.features()) : "", column.detail())
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(", "));
        return column.name().replaceAll("\\p{Cc}", " ") + (remark.isEmpty() ? "" : " (" + remark + ")");
    }

    private static void printWrapped(Output output, String heading, List<String> items) {
        for (int from = 0, to; from < items.size(); from = to) {
            int length = items.get(from).length();
            for (to = from + 1; to < items.size() && length + 2 + items.get(to).length() <= WIDTH; to++) {
                length += 2 + items.get(to).length();
            }
            output.line(
                    from == 0 ? heading : "",
                    String.join(", ", items.subList(from, to)) + (to < items.size() ? "," : ""));
        }
    }
}
