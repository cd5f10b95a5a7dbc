package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import dev.surestep.models.Assessment;
import dev.surestep.models.Evaluation;
import dev.surestep.models.Model;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

    @Mixin
    private ModelInputOptions input;

    @Mixin
    private Output output;

    @Override
    public void run() {
        Model model = Model.load(modelFile);
        Assessment test = input.assess(model, data);
        Evaluation evaluation = test.evaluation();
        if (output.json) {
            output.json(Results.of(test));
        } else {
            output.line("rows", Text.format("%,d", evaluation.rows()));
            evaluation.metrics().forEach((metric, value) -> output.line(metric.toString(), Text.format("%.6g", value)));
            Summary.printClasses(output, test);
        }
    }
}
