package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Regressor;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
        Dataset data = input.readFor(model, file);
        Map<String, Object> keys = new LinkedHashMap<>(Map.of("rows", data.rows()));
        IntFunction<String> line = model instanceof Classifier classifier
                ? classify(classifier, data, keys)
                : regress((Regressor) model, data, keys);
        if (outputFile != null) {
            SafeFiles.write(outputFile, out -> {
                for (int row = 0; row < data.rows(); row++) {
                    out.write((line.apply(row) + "\n").getBytes(StandardCharsets.UTF_8));
                }
            });
        }
        if (output.json) {
            output.json(keys);
        } else if (outputFile == null) {
            IntStream.range(0, data.rows()).mapToObj(line).forEach(output.out()::println);
        }
    }

    private IntFunction<String> classify(Classifier model, Dataset data, Map<String, Object> keys) {
        String[] labels = model.predict(data);
        keys.put("predictions", Arrays.asList(labels));
        if (!probabilities) {
            return row -> labels[row];
        }
        double[][] chances = model.probabilities(data);
        keys.put("classes", model.classes());
        keys.put("probabilities", Arrays.asList(chances));
        return row -> Arrays.stream(chances[row])
                .mapToObj(Text::number)
                .collect(Collectors.joining("\t", labels[row] + "\t", ""));
    }

    private static IntFunction<String> regress(Regressor model, Dataset data, Map<String, Object> keys) {
        double[] values = model.predict(data);
        keys.put("predictions", Arrays.stream(values).boxed().toList());
        return row -> Text.number(values[row]);
    }
}
