package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Assessment;
import dev.surestep.models.Dataset;
import dev.surestep.models.DateOrder;
import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.Source;
import java.nio.charset.Charset;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to read a data file. */
class InputOptions {
    static final String DATA =
            "files or folders of CSV, TSV, ARFF, Parquet, XLSX, JSON lines or LIBSVM text; - for standard input; or a jdbc:"
                    + " address with --query.";

    /** Keeps a database's password out of the command line, which other users can see. */
    private static final String PASSWORD = "SURESTEP_DB_PASSWORD";

    @Option(
            names = "--query",
            paramLabel = "SQL",
            order = 495,
            description = "The rows to read from a jdbc: address. The password may be in " + PASSWORD + ".")
    private @Nullable String query;

    @Option(
            names = "--sheet",
            paramLabel = "NAME",
            order = 496,
            description = "The sheet of a workbook. Default: the first that holds a table.")
    private @Nullable String sheet;

    @Option(
            names = "--bad-rows",
            paramLabel = "refuse|skip",
            order = 497,
            description = "What a row that cannot be read gets. Default: refuse.")
    private String badRows = "refuse";

    @Option(
            names = "--first-year",
            paramLabel = "YEAR",
            order = 513,
            description = "The first of the 100 years that two digits stand for. Default: as the column shows.")
    private @Nullable Integer firstYear;

    @Option(
            names = "--label",
            paramLabel = "COLUMN",
            order = 4,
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

    private enum Bad {
        REFUSE,
        SKIP
    }

    /** Measures a model on labelled rows, as they are read. */
    Assessment assess(Model model, List<String> data, String... kept) {
        return model.assess(batches(data, ReadOptions.forModel(model).withKeptColumns(kept), true));
    }

    Stream<Dataset> batches(List<String> data, ReadOptions base, boolean showsProgress) {
        StatusBar bar = new StatusBar("reading");
        return Dataset.batches(source(data), showsProgress ? shown(apply(base), bar) : apply(base))
                .onClose(bar::close);
    }

    Dataset read(List<String> data, ReadOptions base) {
        try (StatusBar bar = new StatusBar("reading")) {
            return Dataset.read(source(data), shown(apply(base), bar));
        }
    }

    private static ReadOptions shown(ReadOptions options, StatusBar bar) {
        return StatusBar.isShown()
                ? options.withListener(
                        (rows, share) -> bar.show(Double.isNaN(share) ? 0 : share, () -> Text.format("%,d rows", rows)))
                : options;
    }

    private Source source(List<String> data) {
        if (data.size() > 1 && data.stream().anyMatch(name -> !isPath(name))) {
            throw new BadInputException("standard input or a database cannot be read together with other data");
        }
        if (isPath(data.get(0))) {
            return Source.files(paths(data).toArray(Path[]::new));
        }
        if (data.get(0).equals("-")) {
            return Source.stream(System.in, "standard input");
        }
        if (query == null) {
            throw new BadInputException("a jdbc: address needs --query, such as --query 'select * from orders'");
        }
        Properties properties = new Properties();
        Optional.ofNullable(System.getenv(PASSWORD))
                .ifPresent(password -> properties.setProperty("password", password));
        return Source.query(data.get(0), query, properties);
    }

    /** Refuses a query that nothing would run. */
    void check(List<String> data) {
        if (query != null && data.stream().noneMatch(name -> name.startsWith("jdbc:"))) {
            throw new BadInputException(
                    "--query needs a jdbc: address in place of a file, such as jdbc:sqlite:shop.db");
        }
    }

    private static boolean isPath(String name) {
        return !name.equals("-") && !name.startsWith("jdbc:");
    }

    /** Returns the files and folders that some data names, with more that may be null. */
    static List<@Nullable Path> paths(List<String> data, @Nullable Path... more) {
        List<@Nullable Path> paths = new ArrayList<>(Arrays.asList(more));
        try {
            data.stream()
                    .filter(name -> isPath(name) || name.startsWith("jdbc:sqlite:"))
                    .forEach(name -> paths.add(Path.of(name.replaceFirst("^jdbc:sqlite:([^?]*).*", "$1"))));
        } catch (InvalidPathException e) {
            throw new BadInputException(e.getInput() + ": cannot read: " + e.getReason(), e);
        }
        return paths;
    }

    ReadOptions apply(ReadOptions base) {
        ReadOptions options = base.withTextColumns(textColumns)
                .withBadRowsSkipped(Text.constant("--bad-rows", badRows, Bad.values()) == Bad.SKIP)
                .withMissingMarks(missingMarks)
                .withMissingFilled(Text.constant("--missing", missing, Gaps.values()) == Gaps.FILL);
        options = weight == null ? options : options.withWeightColumn(weight);
        options = offset == null ? options : options.withOffsetColumn(offset);
        options = exposure == null ? options : options.withExposureColumn(exposure);
        options = dateOrder == null
                ? options
                : options.withDateOrder(Text.constant("--date-order", dateOrder, DateOrder.values()));
        options = sheet == null ? options : options.withSheet(sheet);
        options = firstYear == null ? options : options.withFirstYear(firstYear);
        options = label == null ? options : options.withLabel(label);
        options = header == null ? options : options.withHeader(header);
        options = separator == null ? options : options.withSeparator(separator(separator));
        options = decimalMark == null ? options : options.withDecimalMark(decimalMark);
        options = encoding == null ? options : options.withEncoding(charset(encoding));
        return format == null ? options : options.withFormat(format(format));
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
