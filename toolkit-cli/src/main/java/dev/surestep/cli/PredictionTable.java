package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import dev.surestep.models.ColumnSummary;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Predictions as CSV with a header: the kept columns, the prediction under the label's name, and any probabilities. */
final class PredictionTable {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");
    private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\t\r\n]");

    private final Map<String, List<String>> kept;

    PredictionTable(Dataset data) {
        kept = data.keptColumns();
    }

    /** Returns the header, with a column of probabilities for each of the classes given. */
    String header(Model model, List<String> classes) {
        String label = model.columns().stream()
                .filter(column -> column.use().equals("label"))
                .map(ColumnSummary::name)
                .findAny()
                .orElse("label");
        List<String> headings = new ArrayList<>(kept.keySet());
        headings.add(headings.stream().anyMatch(label::equalsIgnoreCase) ? "predicted_" + label : label);
        classes.forEach(name -> headings.add("probability_" + name));
        return line(headings.stream());
    }

    String line(int row, List<String> prediction) {
        return line(Stream.concat(kept.values().stream().map(cells -> cells.get(row)), prediction.stream()));
    }

    private static String line(Stream<String> cells) {
        return cells.map(PredictionTable::cell).collect(Collectors.joining(","));
    }

    private static String cell(String text) {
        String inert = NUMBER.matcher(text).matches() ? text : Text.withoutFormulas(text);
        return NEEDS_QUOTES.matcher(inert).find() ? '"' + inert.replace("\"", "\"\"") + '"' : inert;
    }
}
