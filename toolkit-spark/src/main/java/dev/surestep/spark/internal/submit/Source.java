package dev.surestep.spark.internal.submit;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.TableDescription;
import dev.surestep.models.internal.features.NumberField;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.spark.internal.InputColumns;
import dev.surestep.spark.internal.SparkFit;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkException;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The flags that say where the rows are, and the reading of them by Spark's own sources. */
final class Source {
    private static final byte[] PARQUET_MAGIC = "PAR1".getBytes(StandardCharsets.US_ASCII);

    @Parameters(paramLabel = "PATH", description = "A LIBSVM or Parquet file, folder or glob; the content tells which.")
    private String path = "";

    @Option(names = "--label", paramLabel = "COLUMN", description = "Parquet's column to predict. Default: label.")
    private String label = "label";

    @Option(
            names = "--features",
            paramLabel = "COLUMN",
            split = ",",
            description =
                    "Parquet's vector or array column, or its numeric ones. Default: features, or else all others.")
    private List<String> features = new ArrayList<>();

    @Option(names = "--weight", paramLabel = "COLUMN", description = "Parquet's column of row weights.")
    private @Nullable String weight;

    @Option(names = "--offset", paramLabel = "COLUMN", description = "Parquet's column that is added to the score.")
    private @Nullable String offset;

    @Option(names = "--exposure", paramLabel = "COLUMN", description = "The same, as its logarithm.")
    private @Nullable String exposure;

    @Option(names = "--partitions", paramLabel = "N", description = "Shuffle into N partitions. Default: as read.")
    private @Nullable Integer partitions;

    /** Cached rows, with the names that their model gets for its features and classes. */
    record Loaded(SparkFit fit, Schema schema, List<String> classes) implements AutoCloseable {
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
            format = isParquet(spark) ? "Parquet" : "LIBSVM";
            Dataset<Row> data = spark.read().format(format).load(path);
            return load(partitions == null ? data : data.repartition(partitions), recipe);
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
                && String.valueOf(spark.getMessage()).matches("(?s).*(FAILED_READ_FILE|CANNOT_READ_FILE).*");
        return unreadable
                || fault instanceof AnalysisException
                || fault instanceof IOException
                || root instanceof IllegalArgumentException
                || root instanceof IndexOutOfBoundsException;
    }

    private Loaded load(Dataset<Row> data, Recipe recipe) {
        InputColumns columns = new InputColumns(featureColumns(data), label, weight, offset, exposure);
        List<String> words =
                recipe.classifies() && InputColumns.type(data, label) instanceof StringType ? words(data) : null;
        if (words != null) {
            Column positions = functions.lit(words.toArray(String[]::new));
            data = data.withColumn(label, functions.array_position(positions, InputColumns.find(data, label)));
        }
        Schema.Named named = columns.arePacked(data)
                ? null
                : new Schema.Named(
                        columns.features().stream().<Field>map(NumberField::new).toList(), label, description());
        SparkFit fit = new SparkFit(data, columns, recipe);
        List<String> classes = Arrays.stream(fit.classes())
                .mapToObj(value -> words == null ? Text.number(value) : words.get((int) value - 1))
                .toList();
        return new Loaded(fit, named != null ? named : new Schema.Positional(fit.features()), classes);
    }

    /** Names the columns that the model needs in order to predict, beside its features. */
    private TableDescription description() {
        Map<SideColumn, String> sides = new EnumMap<>(SideColumn.class);
        if (offset != null) {
            sides.put(SideColumn.OFFSET, offset);
        }
        if (exposure != null) {
            sides.put(SideColumn.EXPOSURE, exposure);
        }
        return new TableDescription(List.of(), Map.of(), sides, '\0', List.of());
    }

    private List<String> featureColumns(Dataset<Row> data) {
        List<String> others = Stream.of(data.columns())
                .filter(name -> Stream.of(label, weight, offset, exposure).noneMatch(name::equalsIgnoreCase))
                .toList();
        if (features.isEmpty() && others.isEmpty()) {
            throw new BadInputException("there is no column of features");
        }
        return !features.isEmpty() ? features : others.contains("features") ? List.of("features") : others;
    }

    /** Returns the classes of a column of text, in the order that a model lists them. */
    private List<String> words(Dataset<Row> data) {
        List<String> words = data.select(InputColumns.find(data, label))
                .na()
                .drop()
                .distinct()
                .limit(Limits.CLASSES + 1)
                .as(Encoders.STRING())
                .collectAsList();
        if (words.size() > Limits.CLASSES) {
            throw Limits.exceeded("column '" + label + "'", "classes", Limits.CLASSES);
        }
        if (words.size() < 2) {
            throw new BadInputException(
                    "column '" + label + "': classification needs two classes, but there is only " + words);
        }
        Comparator<String> alphabetical = Comparator.naturalOrder();
        boolean numbers = words.stream().noneMatch(word -> Double.isNaN(Labels.number(word)));
        return words.stream()
                .sorted(numbers ? Comparator.comparingDouble(Labels::number).thenComparing(alphabetical) : alphabetical)
                .toList();
    }

    private boolean isParquet(SparkSession spark) throws IOException {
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
        try (InputStream stream = files.open(first)) {
            return Arrays.equals(stream.readNBytes(PARQUET_MAGIC.length), PARQUET_MAGIC);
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
