package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Model;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Write a model as an SQL query, for an ONNX runtime, or for LIBLINEAR.",
        footer = {
            "%nExamples:",
            "  surestep export penguins.model --format sql --from penguins -o penguins.sql",
            "  surestep export penguins.model --format onnx --inputs columns -o penguins.onnx"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ExportCommand implements Runnable {
    @Parameters(paramLabel = "MODEL", description = "A model file of Surestep or LIBLINEAR.")
    private Path modelFile;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            required = true,
            order = 1,
            description = "onnx for any model, sql for a linear or additive one, or liblinear for a linear one.")
    private String format;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "OUT",
            required = true,
            order = 2,
            description = "The file to write.")
    private Path outputFile;

    @Option(
            names = "--inputs",
            paramLabel = "features|columns",
            order = 3,
            description = "For onnx: one matrix of features (default), or each raw column under its name.")
    private @Nullable String inputs;

    @Option(
            names = "--from",
            paramLabel = "TABLE",
            order = 4,
            description = "For sql: the table or view with the raw columns.")
    private @Nullable String table;

    @Option(
            names = "--keep",
            paramLabel = "COLUMN",
            split = ",",
            order = 5,
            description = "For sql: columns to repeat beside the predictions.")
    private String[] kept = {};

    @Mixin
    private Output output;

    private enum Inputs {
        FEATURES,
        COLUMNS
    }

    @Override
    public void run() {
        String name = format.toLowerCase(Locale.ROOT);
        BiConsumer<Model, Path> export = switch (name) {
            case "liblinear" -> Model::exportLiblinear;
            case "onnx" ->
                inputs != null && Text.constant("--inputs", inputs, Inputs.values()) == Inputs.COLUMNS
                        ? Model::exportOnnxForColumns
                        : Model::exportOnnx;
            case "sql" -> this::exportSql;
            default ->
                throw new BadInputException("there is no format '" + format + "'; "
                        + Text.suggest(format, List.of("liblinear", "onnx", "sql")));
        };
        if (inputs != null && !name.equals("onnx")) {
            throw new BadInputException("--inputs belongs to --format onnx");
        }
        if ((table != null || kept.length > 0) && !name.equals("sql")) {
            throw new BadInputException("--from and --keep belong to --format sql");
        }
        OutputPaths.check(Arrays.asList(modelFile), outputFile);
        export.accept(Model.load(modelFile), outputFile);
        if (output.json) {
            output.json(new TreeMap<>(Map.of("format", name, "output", outputFile)));
        }
    }

    private void exportSql(Model model, Path file) {
        if (table == null) {
            throw new BadInputException("--format sql needs --from TABLE, the table whose rows the query predicts");
        }
        byte[] query = model.toSql(table, kept).getBytes(StandardCharsets.UTF_8);
        SafeFiles.write(file, out -> out.write(query));
    }
}
