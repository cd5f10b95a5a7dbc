package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.models.ColumnType;
import dev.surestep.models.Dataset;
import dev.surestep.models.ReadOptions;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The flags that say how to read a file to train on: also which columns become features, and how. */
final class TrainingInputOptions extends InputOptions {
    @Option(
            names = "--drop",
            paramLabel = "COLUMN",
            split = ",",
            order = 490,
            description = "Leave these columns of a table out.")
    private String[] dropped = {};

    @Option(
            names = "--features",
            paramLabel = "COLUMN",
            split = ",",
            order = 491,
            description = "Make features of these columns only.")
    private String[] features = {};

    @Option(
            names = "--types",
            paramLabel = "COLUMN=TYPE",
            split = ",",
            order = 492,
            description = "Say what columns hold, in place of the guess: number, category, date or words.")
    private String[] types = {};

    private int skippedRows;

    /** Reads the rows that have a label; {@code -} is standard input. */
    Dataset read(Path file, int threads) {
        ReadOptions options = ReadOptions.defaults()
                .withThreads(threads)
                .withDroppedColumns(dropped)
                .withFeatureColumns(features);
        for (String pair : types) {
            int sign = pair.lastIndexOf('=');
            if (sign < 1) {
                throw new BadInputException("--types takes pairs such as zip=category, but has '" + pair + "'");
            }
            options = options.withColumnType(
                    pair.substring(0, sign), choice("--types", pair.substring(sign + 1), ColumnType.values()));
        }
        Dataset all = read(file, options);
        Dataset labelled = all.labelled();
        skippedRows = all.rows() - labelled.rows();
        return labelled;
    }

    /** Returns how many rows of the training file had no label. */
    int skippedInTraining() {
        return skippedRows;
    }
}
