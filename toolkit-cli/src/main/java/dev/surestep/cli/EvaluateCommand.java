package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import dev.surestep.models.Assessment;
import dev.surestep.models.Evaluation;
import dev.surestep.models.Metric;
import dev.surestep.models.Model;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Measure a model on labelled rows.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class EvaluateCommand implements Runnable {
    @Parameters(index = "0", paramLabel = "MODEL", description = "A model file of Surestep or LIBLINEAR.")
    private Path modelFile;

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "DATA",
            description = "Labelled rows: " + InputOptions.DATA)
    private List<String> data;

    @Option(
            names = "--by",
            paramLabel = "COLUMN",
            order = 1,
            description = "Also measure the rows of each value of this column.")
    private @Nullable String column;

    @Mixin
    private ModelInputOptions input;

    @Mixin
    private Output output;

    @Override
    public void run() {
        Assessment test = input.assess(
                Model.load(modelFile), data, Stream.ofNullable(column).toArray(String[]::new));
        Map<String, Assessment> segments = column == null ? Map.of() : test.by(column);
        if (output.json) {
            Map<String, Object> keys = Results.of(test);
            if (column != null) {
                keys.put(
                        "segments",
                        segments.entrySet().stream().map(EvaluateCommand::keys).toList());
            }
            output.json(keys);
            return;
        }
        Map<Metric, Double> metrics = test.evaluation().metrics();
        output.out().println(Text.format("%-19s %,d", "rows", test.evaluation().rows()));
        metrics.forEach((metric, value) -> output.out().println(Text.format("%-19s %.6g", metric, value)));
        Summary.printClasses(output, test);
        print(
                List.of("bin", "rows", "predicted", "observed", "ratio"),
                IntStream.range(0, test.deciles().size())
                        .mapToObj(at -> line(at, test.deciles().get(at))));
        print(
                Stream.concat(Stream.of(column, "rows"), metrics.keySet().stream())
                        .map(String::valueOf)
                        .toList(),
                segments.entrySet().stream()
                        .map(segment ->
                                line(segment.getKey(), segment.getValue().evaluation(), metrics.keySet())));
    }

    private static Map<String, Object> keys(Map.Entry<String, Assessment> segment) {
        Map<String, Object> keys = Json.object("value", segment.getKey());
        keys.putAll(Results.of(segment.getValue()));
        return keys;
    }

    private static List<String> line(int at, Assessment.Bin bin) {
        return List.of(
                Integer.toString(at + 1),
                Text.format("%,d", bin.rows()),
                Text.format("%.4g", bin.predicted()),
                Text.format("%.4g", bin.observed()),
                Text.format("%.3f", bin.observed() / bin.predicted()));
    }

    private static List<String> line(String value, Evaluation segment, Set<Metric> metrics) {
        return Stream.concat(
                        Stream.of(value.isEmpty() ? "(missing)" : value, Text.format("%,d", segment.rows())),
                        metrics.stream()
                                .map(metric -> segment.metrics().containsKey(metric)
                                        ? Text.format("%.4g", segment.get(metric))
                                        : "-"))
                .toList();
    }

    private void print(List<String> headings, Stream<List<String>> lines) {
        List<List<String>> table = Stream.concat(Stream.of(headings), lines).toList();
        if (table.size() > 1) {
            output.out().println(System.lineSeparator() + Text.table(table, false));
        }
    }
}
