package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Model;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Write a model for LIBLINEAR or for an ONNX runtime.",
        footer = "%nExample:%n  surestep export cancer.model --format onnx -o cancer.onnx")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ExportCommand implements Runnable {
    @Parameters(paramLabel = "MODEL", description = "A model file of Surestep or LIBLINEAR.")
    private Path modelFile;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            required = true,
            order = 1,
            description = "liblinear for a linear model, or onnx for any.")
    private String format;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "OUT",
            required = true,
            order = 2,
            description = "The file to write.")
    private Path outputFile;

    @Mixin
    private Output output;

    @Override
    public void run() {
        String name = format.toLowerCase(Locale.ROOT);
        BiConsumer<Model, Path> export = switch (name) {
            case "liblinear" -> Model::exportLiblinear;
            case "onnx" -> Model::exportOnnx;
            default ->
                throw new BadInputException(
                        "there is no format '" + format + "'; " + Text.suggest(format, List.of("liblinear", "onnx")));
        };
        OutputPaths.check(Arrays.asList(modelFile), outputFile);
        export.accept(Model.load(modelFile), outputFile);
        if (output.json) {
            output.json(new TreeMap<>(Map.of("format", name, "output", outputFile)));
        }
    }
}
