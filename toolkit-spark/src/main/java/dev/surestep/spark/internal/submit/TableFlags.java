package dev.surestep.spark.internal.submit;

import dev.surestep.core.internal.Text;
import dev.surestep.models.ColumnType;
import dev.surestep.models.DateOrder;
import dev.surestep.models.ReadOptions;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that overrule a guess about a raw table, under the names that {@code surestep train} has for them. */
final class TableFlags {
    @Option(names = "--drop", paramLabel = "COLUMN", split = ",", description = "Leave these columns out.")
    private String[] dropped = {};

    @Option(
            names = "--text-columns",
            paramLabel = "COLUMN",
            split = ",",
            description = "Columns that hold categories although cells look like numbers.")
    private String[] textColumns = {};

    @Option(
            names = "--types",
            paramLabel = "COLUMN=TYPE",
            split = ",",
            description = "What columns hold: number, category, date or words.")
    private Map<String, String> types = new LinkedHashMap<>();

    @Option(
            names = "--missing-marks",
            paramLabel = "TEXT",
            split = ",",
            description = "Cells such as -999 that stand for a missing value.")
    private String[] missingMarks = {};

    @Option(
            names = "--date-order",
            paramLabel = "ORDER",
            description = "How to read 01/02/03: day-first, month-first or year-first.")
    private @Nullable String dateOrder;

    @Option(
            names = "--header",
            negatable = true,
            description = "Whether a CSV file's first row holds headings. Default: detected.")
    private @Nullable Boolean header;

    @Option(
            names = "--separator",
            paramLabel = "CHAR",
            description = "What parts the cells of a CSV file. Default: detected.")
    private @Nullable Character separator;

    @Option(names = "--decimal", paramLabel = "CHAR", description = "The decimal mark. Default: detected.")
    private @Nullable Character decimalMark;

    ReadOptions options() {
        ReadOptions options = ReadOptions.defaults()
                .withDroppedColumns(dropped)
                .withTextColumns(textColumns)
                .withMissingMarks(missingMarks);
        for (Map.Entry<String, String> type : types.entrySet()) {
            options = options.withColumnType(
                    type.getKey(), Text.constant("--types", type.getValue(), ColumnType.values()));
        }
        options = dateOrder == null
                ? options
                : options.withDateOrder(Text.constant("--date-order", dateOrder, DateOrder.values()));
        options = header == null ? options : options.withHeader(header);
        options = separator == null ? options : options.withSeparator(separator);
        return decimalMark == null ? options : options.withDecimalMark(decimalMark);
    }
}
