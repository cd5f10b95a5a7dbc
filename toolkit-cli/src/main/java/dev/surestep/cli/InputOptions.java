package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Dataset;
import dev.surestep.models.DateOrder;
import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to read a data file. */
class InputOptions {
    @Option(
            names = "--label",
            paramLabel = "COLUMN",
            order = 500,
            description =
                    "The label column of a table, by heading or position. Default: one named label, target or class, else the last.")
    private @Nullable String label;

    @Option(
            names = "--text-columns",
            paramLabel = "COLUMN",
            split = ",",
            order = 501,
            description = "Columns that hold categories although cells look like numbers.")
    private String[] textColumns = {};

    @Option(
            names = "--header",
            negatable = true,
            order = 502,
            description = "Whether the first row of a CSV file holds headings. Default: detected.")
    private @Nullable Boolean header;

    @Option(
            names = "--separator",
            paramLabel = "CHAR",
            order = 503,
            description = "What parts the cells of a CSV file: a character, tab or space. Default: detected.")
    private @Nullable String separator;

    @Option(
            names = "--decimal",
            paramLabel = "CHAR",
            order = 504,
            description = "The decimal mark, a point or a comma. Default: detected in CSV, a point in LIBSVM.")
    private @Nullable Character decimalMark;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            order = 505,
            description = "The encoding, such as windows-1250. Default: UTF-8, or what the file marks.")
    private @Nullable String encoding;

    @Option(
            names = "--input-format",
            paramLabel = "libsvm|csv",
            order = 506,
            description = "The format of the data. Default: detected.")
    private @Nullable String format;

    @Option(names = "--weight", paramLabel = "COLUMN", order = 507, description = "The column of row weights.")
    private @Nullable String weight;

    @Option(
            names = "--offset",
            paramLabel = "COLUMN",
            order = 508,
            description = "A column that is added to each row's score.")
    private @Nullable String offset;

    @Option(
            names = "--exposure",
            paramLabel = "COLUMN",
            order = 509,
            description = "A column whose logarithm is added to each row's score, such as the years that a policy ran.")
    private @Nullable String exposure;

    @Option(
            names = "--missing",
            paramLabel = "fill|refuse",
            order = 510,
            description = "What a missing number or date in a table gets. Default: fill.")
    private String missing = "fill";

    @Option(
            names = "--missing-marks",
            paramLabel = "TEXT",
            split = ",",
            order = 511,
            description = "Cells such as -999 that stand for a missing value, besides NA, ? and the like.")
    private String[] missingMarks = {};

    @Option(
            names = "--date-order",
            paramLabel = "ORDER",
            order = 512,
            description = "How to read 01/02/03: day-first, month-first or year-first. Default: as other dates show.")
    private @Nullable String dateOrder;

    private enum Gaps {
        FILL,
        REFUSE
    }

    /** Reads the labelled rows of a file, to measure a model on. */
    Dataset readFor(Model model, Path file) {
        return read(file, ReadOptions.forModel(model)).labelled();
    }

    /** Reads every row of a file; {@code -} is standard input. */
    Dataset read(Path file, ReadOptions base) {
        ReadOptions options = apply(base);
        return isStandardInput(file) ? Dataset.read(System.in, name(file), options) : Dataset.read(file, options);
    }

    private ReadOptions apply(ReadOptions base) {
        ReadOptions options = base.withTextColumns(textColumns)
                .withMissingMarks(missingMarks)
                .withMissingFilled(choice("--missing", missing, Gaps.values()) == Gaps.FILL);
        options = weight == null ? options : options.withWeightColumn(weight);
        options = offset == null ? options : options.withOffsetColumn(offset);
        options = exposure == null ? options : options.withExposureColumn(exposure);
        options = dateOrder == null
                ? options
                : options.withDateOrder(choice("--date-order", dateOrder, DateOrder.values()));
        options = label == null ? options : options.withLabel(label);
        options = header == null ? options : options.withHeader(header);
        options = separator == null ? options : options.withSeparator(separator(separator));
        options = decimalMark == null ? options : options.withDecimalMark(decimalMark);
        options = encoding == null ? options : options.withEncoding(charset(encoding));
        return format == null ? options : options.withFormat(format(format));
    }

    /** Finds the constant that a flag's value names, such as DAY_FIRST for day-first. */
    static <E extends Enum<E>> E choice(String flag, String value, E[] constants) {
        List<String> names = Arrays.stream(constants)
                .map(each -> each.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .toList();
        int found = names.indexOf(value.toLowerCase(Locale.ROOT));
        if (found < 0) {
            throw new BadInputException(flag + " does not take '" + value + "'; " + Text.suggest(value, names));
        }
        return constants[found];
    }

    private static String name(Path file) {
        return isStandardInput(file) ? "standard input" : file.toString();
    }

    private static char separator(String text) {
        return switch (text) {
            case "tab", "\\t" -> '\t';
            case "space" -> ' ';
            default -> {
                if (text.length() != 1) {
                    throw new BadInputException(
                            "--separator must be one character, tab or space, but is '" + text + "'");
                }
                yield text.charAt(0);
            }
        };
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new BadInputException(
                    "--encoding '" + name + "' is unknown; try a name such as windows-1252 or UTF-16", e);
        }
    }

    private static ReadOptions.Format format(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "libsvm" -> ReadOptions.Format.LIBSVM;
            case "csv", "tsv", "arff" -> ReadOptions.Format.CSV;
            default -> throw new BadInputException("--input-format must be libsvm or csv, but is '" + name + "'");
        };
    }

    static boolean isStandardInput(Path file) {
        return file.toString().equals("-");
    }
}
