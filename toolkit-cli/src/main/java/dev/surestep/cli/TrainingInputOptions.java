package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.ColumnType;
import dev.surestep.models.Dataset;
import dev.surestep.models.ReadOptions;
import java.util.List;
import org.jspecify.annotations.Nullable;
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

    @Option(
            names = "--group",
            paramLabel = "COLUMN",
            order = 170,
            description =
                    "Rows with one value here, such as a customer's, stay on one side of every split. The column is no feature.")
    private @Nullable String group;

    @Option(
            names = "--time",
            paramLabel = "COLUMN",
            order = 171,
            description = "Held-out rows are later than those that train, by this column of dates or numbers.")
    private @Nullable String time;

    /** The rows that have a label, how many others there were and how many bad ones, and how long reading took. */
    record Read(Dataset data, int unlabelled, int bad, double seconds) {}

    Read read(List<String> data, int threads, String... kept) {
        check(data);
        long begun = System.nanoTime();
        ReadOptions options = ReadOptions.defaults()
                .withThreads(threads)
                .withDroppedColumns(dropped)
                .withFeatureColumns(features)
                .withKeptColumns(kept);
        options = group == null ? options : options.withGroupColumn(group);
        options = time == null ? options : options.withTimeColumn(time);
        for (String pair : types) {
            int sign = pair.lastIndexOf('=');
            if (sign < 1) {
                throw new BadInputException("--types takes pairs such as zip=category, but has '" + pair + "'");
            }
            options = options.withColumnType(
                    pair.substring(0, sign), Text.constant("--types", pair.substring(sign + 1), ColumnType.values()));
        }
        Dataset all = read(data, options);
        Dataset labelled = all.labelled();
        return new Read(
                labelled, all.rows() - labelled.rows(), all.badRows().length, (System.nanoTime() - begun) / 1e9);
    }
}
