package dev.surestep.spark.internal.submit;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Internals;
import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.models.internal.read.Sources;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.spark.internal.InputColumns;
import dev.surestep.spark.internal.RawTable;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.apache.spark.SparkException;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The flags that say where the rows are, and the reading of them by Spark's own sources. */
final class Source {

    @Parameters(
            paramLabel = "PATH",
            description = "A Parquet, CSV, JSON lines or LIBSVM file, folder or glob; the content tells which.")
    private String path = "";

    @Option(names = "--label", paramLabel = "COLUMN", description = "The column to predict. Default: label.")
    private String label = "label";

    @Mixin
    private final TableFlags table = new TableFlags();

    @Option(
            names = "--features",
            paramLabel = "COLUMN",
            split = ",",
            description = "A vector or array column, or the raw columns to use. Default: features, or else all others.")
    private List<String> features = new ArrayList<>();

    @Option(names = "--weight", paramLabel = "COLUMN", description = "The column of row weights.")
    private @Nullable String weight;

    @Option(names = "--offset", paramLabel = "COLUMN", description = "A column that is added to the score.")
    private @Nullable String offset;

    @Option(names = "--exposure", paramLabel = "COLUMN", description = "The same, as its logarithm.")
    private @Nullable String exposure;

    @Option(names = "--partitions", paramLabel = "N", description = "Shuffle into N partitions. Default: as read.")
    private @Nullable Integer partitions;

    /** Cached rows, and what trains on them. */
    record Loaded(ClusterFit fit, Supplier<Model> training) implements AutoCloseable {
        @Override
        public void close() {
            fit.close();
        }
    }

    Loaded load(SparkSession spark, Recipe recipe) {
        if (partitions != null && partitions < 1) {
            throw new BadInputException("--partitions must be 1 or more, but is " + partitions);
        }
        String format = "the path";
        try {
            Opened opened = open(spark);
            format = opened.format;
            Dataset<Row> data = opened.reader.format(format).load(path);
            return load(
                    data,
                    Stream.concat(
                                    opened.headings.stream(),
                                    Stream.of(data.columns()).skip(opened.headings.size()))
                            .toList(),
                    recipe);
        } catch (BadInputException e) {
            throw new BadInputException(path + ": " + e.getMessage(), e);
        } catch (Exception e) { // Scala throws its checked exceptions without declaring them.
            Throwable root = e;
            while (root.getCause() != null) {
                root = root.getCause();
            }
            if (!isAboutInput(e, root)) {
                throw e instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(e);
            }
            String cause = root instanceof IndexOutOfBoundsException
                    ? "an item is not INDEX:VALUE"
                    : String.valueOf(root.getMessage());
            throw new BadInputException(path + ": Spark cannot read " + format + " here: " + cause, e);
        }
    }

    private static boolean isAboutInput(Exception fault, Throwable root) {
        boolean unreadable = fault instanceof SparkException spark
                && String.valueOf(spark.getMessage()).matches("(?s).*(FAILED_READ_FILE|CANNOT_READ_FILE|MALFORMED_).*");
        return unreadable
                || fault instanceof AnalysisException
                || fault instanceof IOException
                || root instanceof IllegalArgumentException
                || root instanceof IndexOutOfBoundsException;
    }

    private Loaded load(Dataset<Row> data, List<String> headings, Recipe recipe) {

        List<String> others = headings.stream()
                .filter(name -> Stream.of(label, weight, offset, exposure).noneMatch(name::equalsIgnoreCase))
                .toList();
        List<String> chosen =
                !features.isEmpty() ? features : others.contains("features") ? List.of("features") : others;
        InputColumns columns = new InputColumns(chosen, label, weight, offset, exposure);
        if (chosen.isEmpty()) {
            throw new BadInputException("there is no column of features");
        }
        if (List.of(data.columns()).containsAll(chosen) && columns.arePacked(data)) {
            return packed(partitions == null ? data : data.repartition(partitions), columns, recipe);
        }
        RawTable raw = new RawTable(data, headings, options(), recipe.classifies());
        ClusterFit fit = raw.open(recipe, partitions);
        return new Loaded(fit, () -> fit.train(raw.encoding()));
    }

    private ReadOptions options() {
        ReadOptions options = table.options()
                .withFeatureColumns(features.toArray(String[]::new))
                .withLabel(label);
        options = weight == null ? options : options.withWeightColumn(weight);
        options = offset == null ? options : options.withOffsetColumn(offset);
        return exposure == null ? options : options.withExposureColumn(exposure);
    }

    private static Loaded packed(Dataset<Row> data, InputColumns columns, Recipe recipe) {
        String label = columns.label();
        List<String> words =
                recipe.classifies() && InputColumns.type(data, label) instanceof StringType ? words(data, label) : null;
        ClusterFit fit = columns.open(
                words == null
                        ? data
                        : data.withColumn(
                                label,
                                functions.array_position(
                                        functions.lit(words.toArray(String[]::new)), InputColumns.find(data, label))),
                recipe,
                false);
        return new Loaded(
                fit, () -> fit.train(value -> words == null ? Text.number(value) : words.get((int) value - 1)));
    }

    /** Returns the classes of a column of text, in the order that a model lists them. */
    private static List<String> words(Dataset<Row> data, String label) {
        List<String> words = data.select(InputColumns.find(data, label))
                .na()
                .drop()
                .distinct()
                .limit(Limits.CLASSES + 1)
                .as(Encoders.STRING())
                .collectAsList();
        return ClusterFit.classesOf(words, "column '" + label + "'");
    }

    /** How Spark is to read the path, and the headings of the first columns where Spark would change them. */
    private record Opened(String format, DataFrameReader reader, List<String> headings) {}

    private Opened open(SparkSession spark) throws IOException {
        Path pattern = new Path(path);
        FileSystem files = pattern.getFileSystem(spark.sessionState().newHadoopConf());
        FileStatus[] matches = files.globStatus(pattern);
        if (matches == null || matches.length == 0) {
            throw new BadInputException("there is no such file or folder");
        }
        Path first = firstFile(files, matches);
        if (first == null) {
            throw new BadInputException("there are no rows");
        }
        DataFrameReader reader = spark.read().option("mode", "FAILFAST");
        CompressionCodec codec = new CompressionCodecFactory(files.getConf()).getCodec(first);
        try (InputStream file = files.open(first);
                InputStream stream = new BufferedInputStream(codec == null ? file : codec.createInputStream(file))) {
            stream.mark(4);
            String start = new String(stream.readNBytes(4), StandardCharsets.ISO_8859_1);
            stream.reset();
            if (start.equals("PAR1") || start.startsWith("{")) {
                return new Opened(start.equals("PAR1") ? "Parquet" : "JSON", reader, List.of());
            }
            Sources.Dialect csv = Sources.dialect(stream, first.getName(), Internals.plan(options()));
            return csv == null
                    ? new Opened("LIBSVM", reader, List.of())
                    : new Opened(
                            "CSV",
                            reader.option("sep", String.valueOf(csv.separator()))
                                    .option("header", csv.isHeaded())
                                    .option("escape", "\"")
                                    .option("multiLine", csv.spansLines())
                                    .option("enforceSchema", false),
                            csv.headings());
        }
    }

    /** Finds a file with content, passing over those that Spark hides, such as {@code _SUCCESS}. */
    private static @Nullable Path firstFile(FileSystem files, FileStatus[] entries) throws IOException {
        for (FileStatus entry : entries) {
            Path found = entry.isDirectory()
                    ? firstFile(
                            files,
                            files.listStatus(
                                    entry.getPath(), child -> !child.getName().matches("[._][^=]*")))
                    : entry.getLen() > 0 ? entry.getPath() : null;
            if (found != null) {
                return found;
            }
        }
        return null;
    }
}
