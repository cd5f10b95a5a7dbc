package dev.surestep.cli;

import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Write one page for someone who must approve a model.",
        footer = "%nExample:%n  surestep report penguins.model data/penguins.csv -o report.html")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ReportCommand implements Runnable {
    @Parameters(index = "0", paramLabel = "MODEL", description = "A model file of Surestep or LIBLINEAR.")
    private Path modelFile;

    @Parameters(
            index = "1..*",
            arity = "0..*",
            paramLabel = "DATA",
            description = "Labelled rows to score the model on: " + InputOptions.DATA)
    private List<String> data = new ArrayList<>();

    @Option(
            names = {"-o", "--output"},
            paramLabel = "HTML",
            required = true,
            order = 1,
            description = "The page to write.")
    private Path outputFile;

    @Mixin
    private ModelInputOptions input;

    @Mixin
    private Output output;

    @Override
    public void run() {
        OutputPaths.check(InputOptions.paths(data, modelFile), outputFile);
        input.check(data);
        Model model = Model.load(modelFile);
        if (data.isEmpty()) {
            model.saveReport(outputFile);
        } else {
            model.saveReport(outputFile, input.read(data, ReadOptions.forModel(model)));
        }
        if (output.json) {
            output.json(Map.of("output", outputFile));
        } else {
            output.line("saved", outputFile.toString());
        }
    }
}
