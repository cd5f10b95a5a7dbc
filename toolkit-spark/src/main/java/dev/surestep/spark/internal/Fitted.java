package dev.surestep.spark.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Internals;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.features.NamedRow;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.model.ModelFile;
import dev.surestep.models.internal.model.RowScorer;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Arrays;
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
public final class Fitted implements Serializable {
    private static final long serialVersionUID = 1;

    private transient ModelData data;

    /** Made on first use. Threads may race to do so, since it is immutable. */
    private transient @Nullable RowScorer scorer;

    public Fitted(ModelData data) {
        this.data = data;
    }

    public ModelData data() {
        return data;
    }

    public int features() {
        return data.schema().columns();
    }

    public int outputs() {
        return data.layers().get(0).outputs();
    }

    /** Returns a row's scores; {@code column} is for the message if the row is bad. */
    public double[] scores(@Nullable Vector features, String column) {
        Layer layer = data.layers().get(0);
        if (features == null) {
            throw InputColumns.fault(column, "a value is null");
        }
        if (features.size() != features()) {
            throw InputColumns.fault(
                    column, "a row has " + features.size() + " features, but the model has " + features());
        }
        if (data.isAdditive()) {
            RowScorer known = scorer != null ? scorer : new RowScorer(data);
            scorer = known;
            SparseVector sparse = features.toSparse();
            return known.scores(
                    Arrays.stream(sparse.indices()).map(index -> index + 1).toArray(), sparse.values());
        }
        double[] scores = layer.biases().clone();
        if (features instanceof SparseVector sparse) {
            for (int i = 0; i < sparse.indices().length; i++) {
                layer.addInput(scores, sparse.indices()[i], sparse.values()[i]);
            }
        } else {
            scores = layer.apply(features.toArray());
        }
        if (!Vectors.isFinite(scores)) {
            throw InputColumns.fault(column, "a row holds NaN, infinity or a value so large that its score overflows");
        }
        return scores;
    }

    /** Returns a regressor's prediction for a row with an offset, which comes from the column {@code offsetColumn}. */
    public double predict(@Nullable Vector features, String column, @Nullable Double offset, String offsetColumn) {
        return data.link().mean(scores(features, column)[0] + Example.finite(offset, offsetColumn));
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
            Internals.model(data).save(local(files, file));
            return;
        }
        Path partial = partial(file);
        try (OutputStream stream = files.create(partial, false)) {
            ModelFile.toArchive(data).writeTo(stream);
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
        List<String> names =
                ((Schema.Named) data.schema()).columnNames().stream().distinct().toList();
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
        IntStream.range(0, names.size()).forEach(j -> cells.put(names.get(j), FrameRows.value(row.get(j))));
        FeatureValues features = new NamedRow(data.schema(), cells).features();
        return new SparseVector(
                features(),
                Arrays.stream(features.features()).map(index -> index - 1).toArray(),
                features.values());
    }

    public static Fitted load(Path file, SparkSession spark) throws IOException {
        try (InputStream stream = fileSystem(file, spark).open(file)) {
            return new Fitted(read(stream, file.toString()));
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

    private static ModelData read(InputStream stream, String source) throws IOException {
        return ModelFile.fromArchive(Archive.read(stream, source, ModelFile.KIND));
    }

    private void writeObject(ObjectOutputStream stream) throws IOException {

        stream.defaultWriteObject();
        stream.writeObject(ModelFile.toArchive(data).toBytes());
    }

    private void readObject(ObjectInputStream stream) throws IOException, ClassNotFoundException {
        stream.defaultReadObject();
        data = ModelFile.fromArchive(Archive.fromBytes((byte[]) stream.readObject(), ModelFile.KIND));
    }
}
