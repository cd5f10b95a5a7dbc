package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.Regressor;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Print one prediction for each row.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class PredictCommand implements Runnable {
    @Parameters(index = "0", paramLabel = "MODEL", description = "A model file of Surestep or LIBLINEAR.")
    private Path modelFile;

    @Parameters(index = "1", paramLabel = "FILE", description = "Rows with or without labels; - for standard input.")
    private Path file;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "OUT",
            order = 1,
            description = "Write the lines here instead of printing them.")
    private @Nullable Path outputFile;

    @Option(
            names = "--probabilities",
            order = 2,
            description = "After each label, give the probability of each class, in sorted order, with tabs between.")
    private boolean probabilities;

    @Option(
            names = "--keep",
            paramLabel = "COLUMN",
            split = ",",
            order = 3,
            description =
                    "Print CSV with a header: these columns of the table, then the prediction and any probabilities.")
    private String[] kept = {};

    @Mixin
    private InputOptions input;

    @Mixin
    private Output output;

    @Override
    public void run() {
        OutputPaths.check(Arrays.asList(modelFile, file), outputFile);
        Model model = Model.load(modelFile);
        if (probabilities && model instanceof Regressor) {
            throw new BadInputException(modelFile + ": the model predicts a number, so it has no probabilities");
        }
        Dataset data = input.read(file, ReadOptions.forModel(model).withKeptColumns(kept));
        Map<String, Object> keys = new LinkedHashMap<>(Map.of("rows", data.rows()));
        IntFunction<List<String>> prediction = model instanceof Classifier classifier
                ? classify(classifier, data, keys)
                : regress((Regressor) model, data, keys);
        Supplier<Stream<String>> lines = () -> lines(model, data, prediction);
        if (kept.length > 0) {
            keys.put("kept", data.keptColumns());
        }
        if (outputFile != null) {
            SafeFiles.write(outputFile, out -> {
                for (Iterator<String> each = lines.get().iterator(); each.hasNext(); ) {
                    out.write((each.next() + "\n").getBytes(StandardCharsets.UTF_8));
                }
            });
        }
        if (output.json) {
            output.json(keys);
        } else if (outputFile == null) {
            lines.get().forEach(output.out()::println);
        }
    }

    private Stream<String> lines(Model model, Dataset data, IntFunction<List<String>> prediction) {
        IntStream rows = IntStream.range(0, data.rows());
        if (kept.length == 0) {
            return rows.mapToObj(row -> String.join("\t", prediction.apply(row)));
        }
        PredictionTable table = new PredictionTable(data);
        String header = table.header(model, probabilities ? ((Classifier) model).classes() : List.of());
        return Stream.concat(Stream.of(header), rows.mapToObj(row -> table.line(row, prediction.apply(row))));
    }

    private IntFunction<List<String>> classify(Classifier model, Dataset data, Map<String, Object> keys) {
        String[] labels = model.predict(data);
        keys.put("predictions", Arrays.asList(labels));
        if (!probabilities) {
            return row -> List.of(labels[row]);
        }
        double[][] chances = model.probabilities(data);
        keys.put("classes", model.classes());
        keys.put("probabilities", Arrays.asList(chances));
        return row -> Stream.concat(
                        Stream.of(labels[row]), Arrays.stream(chances[row]).mapToObj(Text::number))
                .toList();
    }

    private static IntFunction<List<String>> regress(Regressor model, Dataset data, Map<String, Object> keys) {
        double[] values = model.predict(data);
        keys.put("predictions", Arrays.stream(values).boxed().toList());
        return row -> List.of(Text.number(values[row]));
    }
}
