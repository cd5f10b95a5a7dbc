package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to read a data file. */
final class InputOptions {
    @Option(
            names = "--label",
            paramLabel = "COLUMN",
            order = 500,
            description =
                    "The label column of a CSV file, by heading or position. Default: one named label, target or class, else the last.")
    private @Nullable String label;

    @Option(
            names = "--text-columns",
            paramLabel = "COLUMN",
            split = ",",
            order = 501,
            description = "CSV columns that hold categories although cells look like numbers.")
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

    /** Reads a file to train on; {@code -} is standard input. */
    Dataset read(Path file, int threads) {
        return read(file, ReadOptions.defaults().withThreads(threads));
    }

    /** Reads a file for a model to predict. */
    Dataset readFor(Model model, Path file) {
        return read(file, ReadOptions.forModel(model));
    }

    private Dataset read(Path file, ReadOptions base) {
        ReadOptions options = apply(base);
        return isStandardInput(file) ? Dataset.read(System.in, "standard input", options) : Dataset.read(file, options);
    }

    private ReadOptions apply(ReadOptions base) {
        ReadOptions options = base.withTextColumns(textColumns);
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
            case "csv", "tsv" -> ReadOptions.Format.CSV;
            default -> throw new BadInputException("--input-format must be libsvm or csv, but is '" + name + "'");
        };
    }

    static boolean isStandardInput(Path file) {
        return file.toString().equals("-");
    }
}
