package dev.surestep.spark.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.models.Model;
import dev.surestep.models.internal.cluster.ColumnRoles;
import dev.surestep.models.internal.cluster.PortableModel;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** A trained model in the form that Spark can ship to executors and keep on any Hadoop file system. */
public record Fitted(PortableModel portable) implements Serializable {
    public Fitted(Model model) {
        this(new PortableModel(model));
    }

    /** Returns a row's scores; {@code column} is for the message if the row is bad. */
    public double[] scores(@Nullable Vector features, String column) {
        if (features == null) {
            throw ColumnRoles.fault(column, "a value is null");
        }
        if (features.size() != portable.features()) {
            throw ColumnRoles.fault(
                    column, "a row has " + features.size() + " features, but the model has " + portable.features());
        }
        return features instanceof SparseVector sparse
                ? portable.scores(sparse.indices(), sparse.values(), column)
                : portable.scores(null, features.toArray(), column);
    }

    /** Returns a regressor's prediction for a row with an offset, which comes from the column {@code offsetColumn}. */
    public double predict(@Nullable Vector features, String column, @Nullable Double offset, String offsetColumn) {
        return portable.mean(scores(features, column)[0] + InputColumns.finite(offset, offsetColumn));
    }

    /** Refuses a path that {@link #save} could not write, before any work is spent on it. */
    public static void requireWritable(Path file, SparkSession spark) throws IOException {
        FileSystem files = fileSystem(file, spark);
        if (isLocal(files)) {
            SafeFiles.requireWritable(local(files, file));
        } else if (files.exists(file) && files.getFileStatus(file).isDirectory()) {
            throw new BadInputException(file + ": it is a folder, but a model is a file");
        } else {
            Path trial = partial(file);
            try {
                files.create(trial, false).close();
                files.delete(trial, false);
            } catch (IOException e) {
                throw new BadInputException(file + ": cannot write: " + e.getMessage(), e);
            }
        }
    }

    /** Writes an ordinary model file. An earlier one is replaced only once the new one is complete. */
    public void save(Path file, SparkSession spark) throws IOException {
        FileSystem files = fileSystem(file, spark);
        if (isLocal(files)) {
            portable.model().save(local(files, file));
            return;
        }
        Path partial = partial(file);
        try (OutputStream stream = files.create(partial, false)) {
            portable.model().save(stream);
        }
        if (!files.rename(partial, file) && !(files.delete(file, false) && files.rename(partial, file))) {
            throw new IOException("cannot write " + file + "; the model is in " + partial);
        }
    }

    private static Path partial(Path file) {
        return file.suffix("." + UUID.randomUUID() + ".partial");
    }

    /** Returns a frame with one more column, of the features that the model makes of its raw columns. */
    public Dataset<Row> withFeatures(Dataset<?> frame, String column) {
        List<String> names = portable.columns();
        UDF1<Row, Vector> encode = row -> features(names, row);
        return frame.withColumn(
                column,
                functions
                        .udf(encode, SQLDataTypes.VectorType())
                        .apply(functions.struct(names.stream()
                                .map(name -> InputColumns.find(frame, name))
                                .toArray(Column[]::new))));
    }

    private Vector features(List<String> names, Row row) {
        Map<String, @Nullable Object> cells = new HashMap<>();
        List<@Nullable Object> values = RawTable.cells(row);
        IntStream.range(0, names.size()).forEach(j -> cells.put(names.get(j), values.get(j)));
        return portable.encode(cells, (indices, features) -> new SparseVector(portable.features(), indices, features));
    }

    public static Fitted load(Path file, SparkSession spark) throws IOException {
        try (InputStream stream = fileSystem(file, spark).open(file)) {
            return new Fitted(Model.load(stream));
        } catch (BadInputException e) {
            throw new BadInputException(file + ": " + e.getMessage(), e);
        }
    }

    private static FileSystem fileSystem(Path file, SparkSession spark) throws IOException {
        return file.getFileSystem(spark.sessionState().newHadoopConf());
    }

    /** Hadoop would put a checksum file beside a local one, which goes stale when anything else rewrites the model. */
    private static boolean isLocal(FileSystem files) {
        return "file".equals(files.getUri().getScheme());
    }

    private static java.nio.file.Path local(FileSystem files, Path file) {
        return java.nio.file.Path.of(files.makeQualified(file).toUri());
    }
}
