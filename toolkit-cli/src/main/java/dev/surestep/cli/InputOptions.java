package dev.surestep.cli;

import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to read a data file. */
final class InputOptions {
    @Option(
            names = "--label",
            paramLabel = "COLUMN",
            order = 500,
            description = "The label column of a CSV file. Default: one named label, target or class, else the last.")
    private @Nullable String label;

    /** Reads a file to train on; {@code -} is standard input. */
    Dataset read(Path file, int threads) {
        return read(file, ReadOptions.defaults().withThreads(threads));
    }

    /** Reads a file for a model to predict. */
    Dataset readFor(Model model, Path file) {
        return read(file, ReadOptions.forModel(model));
    }

    private Dataset read(Path file, ReadOptions base) {
        ReadOptions options = label == null ? base : base.withLabel(label);
        return isStandardInput(file) ? Dataset.read(System.in, "standard input", options) : Dataset.read(file, options);
    }

    static boolean isStandardInput(Path file) {
        return file.toString().equals("-");
    }
}
