package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Predictor;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.Regressor;
import java.nio.file.Path;
import java.util.List;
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

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "DATA",
            description = "Rows with or without labels: " + InputOptions.DATA)
    private List<String> data;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "OUT",
            order = 1,
            description = "Write the lines here instead of printing them; as Parquet if the name ends in .parquet.")
    private @Nullable Path outputFile;

    @Option(
            names = "--probabilities",
            order = 2,
            description = "After each label, give the probability of each class, in sorted order, with tabs between.")
    private boolean probabilities;

    @Option(names = "--scores", order = 2, description = "Also give the raw scores.")
    private boolean scores;

    @Option(
            names = "--explain",
            order = 2,
            description = "Also give the base and each term's part in the score, as CSV with a header.")
    private boolean explain;

    @Option(
            names = "--keep",
            paramLabel = "COLUMN",
            split = ",",
            order = 3,
            description =
                    "Print CSV with a header: these columns of the table, then the prediction and any probabilities.")
    private String[] kept = {};

    @Mixin
    private ModelInputOptions input;

    @Mixin
    private Output output;

    @Override
    public void run() {
        OutputPaths.check(InputOptions.paths(data, modelFile), outputFile);
        Model model = Model.load(modelFile);
        if (probabilities && model instanceof Regressor) {
            throw new BadInputException(modelFile + ": the model predicts a number, so it has no probabilities");
        }
        Predictor predictor = probabilities ? Predictor.of(model).withProbabilities() : Predictor.of(model);
        predictor = scores ? predictor.withScores() : predictor;
        predictor = explain ? predictor.withExplanations() : predictor;
        PredictionKeys keys = new PredictionKeys(model, probabilities, scores, explain);
        // On Ctrl-C half a file is removed. Waiting for standard input cannot be interrupted.
        Runnable unguard = outputFile == null || data.contains("-") ? () -> {} : Interruption.guard();
        try (Stream<Dataset> batches = input.batches(
                data, ReadOptions.forModel(model).withKeptColumns(kept), outputFile != null || output.json)) {
            if (outputFile != null) {
                predictor.write(output.json ? batches.peek(keys::add) : batches, outputFile);
            } else if (output.json) {
                batches.forEachOrdered(keys::add);
            } else {
                predictor.print(batches, output.out());
            }
        } finally {
            unguard.run();
        }
        if (output.json) {
            output.json(keys.keys());
        }
    }
}
