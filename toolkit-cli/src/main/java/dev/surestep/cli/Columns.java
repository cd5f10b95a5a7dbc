package dev.surestep.cli;

import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;

/** Prints rows of text as aligned columns: the first and the last to the left, the numbers between to the right. */
final class Columns {
    private Columns() {}

    static void print(PrintWriter out, List<List<String>> rows) {
        int[] widths = new int[rows.get(0).size()];
        Arrays.setAll(
                widths,
                column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0));
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < widths.length; column++) {
                String padding = " ".repeat(widths[column] - row.get(column).length());
                boolean left = column == 0 || column == widths.length - 1;
                line.append(left ? row.get(column) + padding : padding + row.get(column))
                        .append("  ");
            }
            out.println(line.toString().stripTrailing());
        }
    }
}
