package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.models.Assessment;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that give rows to evaluate a new model on. */
final class TestOptions {
    @Option(names = "--test", paramLabel = "FILE", order = 2, description = "Evaluate the model on this file.")
    @Nullable
    Path file;

    @Option(
            names = "--holdout",
            paramLabel = "SHARE",
            order = 3,
            description = "Keep this share of the rows, such as 0.2, out of training, and evaluate the model on it.")
    private @Nullable Double share;

    private @Nullable Dataset heldOut;

    void check(List<String> data) {
        if (file == null) {
            return;
        }
        if (share != null) {
            throw new BadInputException("--test and --holdout both give the rows to evaluate on; give one of them");
        }
        if (InputOptions.isStandardInput(file) ? data.contains("-") : !Files.isReadable(file)) {
            throw new BadInputException(file + ": cannot read the test file: "
                    + (InputOptions.isStandardInput(file)
                            ? "standard input already holds the training data"
                            : "no such file, or no permission"));
        }
    }

    /** Returns the rows to train on, and keeps any others for {@link #assess}. */
    TrainingInputOptions.Read holdOut(TrainingInputOptions.Read read, long seed) {
        if (share == null) {
            return read;
        }
        Dataset.Split split = read.data().split(share, seed);
        heldOut = split.test();
        return new TrainingInputOptions.Read(split.train(), read.unlabelled(), read.bad(), read.seconds());
    }

    /** Call this after saving the model, so that a fault in the test file cannot cost it. */
    @Nullable
    Assessment assess(Model model, InputOptions input, @Nullable Path saved) {
        try {
            return heldOut != null
                    ? model.assess(heldOut)
                    : file == null ? null : input.assess(model, List.of(file.toString()));
        } catch (BadInputException e) {
            throw saved == null
                    ? e
                    : new BadInputException(e.getMessage() + " (the model is saved in " + saved + ")", e);
        }
    }
}
