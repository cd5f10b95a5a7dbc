package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.data.Alignment;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Values;
import dev.surestep.models.internal.features.ArrayCells;
import dev.surestep.models.internal.features.NamedRow;
import dev.surestep.models.internal.interop.LiblinearWriter;
import dev.surestep.models.internal.interop.ModelReader;
import dev.surestep.models.internal.interop.OnnxWriter;
import dev.surestep.models.internal.interop.SqlWriter;
import dev.surestep.models.internal.model.Explainer;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.Metrics;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.model.ModelFile;
import dev.surestep.models.internal.model.RowScorer;
import dev.surestep.models.internal.model.Segments;
import dev.surestep.models.internal.page.ModelPage;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A trained {@link Classifier} or {@link Regressor}. A model is immutable and safe to share between threads.
 *
 * <p>It finds its features in new data as the training data gave them: by index for LIBSVM files, by name for tables
 * and by position for arrays. Features that training never saw have no effect.
 */
public abstract sealed class Model permits Classifier, Regressor {
    /** Up to this many features, those that never occurred are listed too, with weight zero. */
    private static final int MOST_LISTED_FEATURES = 1 << 22;

    final ModelData data;
    /** Made on first use. Threads may race to do so, since it is immutable. */
    private @Nullable RowScorer scorer;

    private final Memo<Explainer> explainer = new Memo<>();

    Model(ModelData data) {
        this.data = data;
    }

    static Model of(ModelData data) {
        return data.classes().isEmpty() ? new Regressor(data) : new Classifier(data);
    }

    /**
     * Reads a model file of Surestep or of LIBLINEAR. Its content tells which.
     *
     * @throws BadInputException if the file is missing, damaged or not a model
     */
    public static Model load(Path file) {
        return of(ModelReader.read(file));
    }

    /** Reads a stream to its end as {@link #load(Path)} reads a file, and leaves it open. */
    public static Model load(InputStream stream) {
        return of(ModelReader.read(stream));
    }

    /**
     * Writes the model atomically: if that fails, an earlier file stays as it was.
     *
     * @throws UncheckedIOException if the file cannot be written
     */
    public final void save(Path file) {
        SafeFiles.write(file, ModelFile.toArchive(data)::writeTo);
    }

    /**
     * Writes the model to a stream, which it flushes and leaves open.
     *
     * @throws UncheckedIOException if the stream cannot be written
     */
    public final void save(OutputStream stream) {
        try {
            OutputStream buffered = new BufferedOutputStream(stream);
            ModelFile.toArchive(data).writeTo(buffered);
            buffered.flush();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write the model: " + SafeFiles.cause(e), e);
        }
    }

    /**
     * Writes a linear model in LIBLINEAR's format, atomically. It logs a warning for what that format changes: labels
     * other than whole numbers, indices from 0, column names, and the probabilities of three or more classes.
     *
     * @throws BadInputException for a network, and for a model that predicts exp(score) or takes offsets
     * @throws UncheckedIOException if the file cannot be written
     */
    public final void exportLiblinear(Path file) {
        LiblinearWriter.write(data, file);
    }

    /**
     * Writes the model as an ONNX graph, atomically. Its input {@code features} is a matrix of doubles with a column for
     * each of the {@link #featureNames}. A regressor's output is {@code prediction}; a classifier's are {@code label},
     * {@code probabilities} if it has them, and {@code scores}. A model trained with offsets or exposures has a second
     * input, {@code offset}: one column with each row's offset plus the logarithm of its exposure.
     *
     * @throws UncheckedIOException if the file cannot be written
     */
    public final void exportOnnx(Path file) {
        OnnxWriter.write(data, listed(), file);
    }

    /**
     * Writes an ONNX graph that takes the raw columns, atomically. Each is an input under its name, with one column: strings for
     * categories, and doubles with NaN for a gap for numbers and for dates, which are seconds since 1970 on the local clock. The
     * outputs are those of {@link #exportOnnx}.
     *
     * @throws BadInputException if a column holds free text
     * @throws UncheckedIOException if the file cannot be written
     */
    public final void exportOnnxForColumns(Path file) {
        OnnxWriter.writeForColumns(data, file);
    }

    /**
     * Returns one {@code SELECT}, for SQLite and PostgreSQL, that predicts each row of a table from its raw columns. Its results are
     * the kept columns, the prediction and any probabilities, named as a {@link Predictor} names them.
     *
     * @param table the name of a table or view, which may follow that of its schema and a full stop
     * @throws BadInputException for a network, and if a column holds free text
     */
    public final String toSql(String table, String... keptColumns) {
        return SqlWriter.query(data, table, List.of(keptColumns));
    }

    /**
     * Writes one offline HTML page for someone who must approve the model: its terms, its data and its proof. It does so atomically.
     *
     * @throws UncheckedIOException if the file cannot be written
     */
    public final void saveReport(Path file) {
        new ModelPage(data).save(columns(), file);
    }

    /** Writes the same page, with how well the model predicts some labelled rows. */
    public final void saveReport(Path file, Dataset rows) {
        Assessment test = assess(rows);
        ModelPage page = new ModelPage(data);
        page.addScores(
                rows.table.informative(), test.predictions, test.confusion().orElse(null));
        page.save(columns(), file);
    }

    /** Returns how training ended, with the certificate if there is one. */
    public final Report report() {
        return data.report();
    }

    /** Returns what made the model: the settings, the seed, a fingerprint of the data and Surestep's version. */
    public final Map<String, String> provenance() {
        return Collections.unmodifiableMap(data.provenance());
    }

    /** Measures the predictions on labelled rows. A table's rows without a label are skipped. */
    public final Evaluation evaluate(Dataset rows) {
        return assess(Stream.of(rows)).evaluation();
    }

    /** Measures the predictions on labelled rows in every way: the metrics, the confusion, the calibration and segments. */
    public final Assessment assess(Dataset rows) {
        return assess(Stream.of(rows));
    }

    /** Does the same for rows that may be too many for the memory; see {@link Dataset#batches}. It closes the stream. */
    public final Assessment assess(Stream<Dataset> batches) {
        try (batches) {
            Metrics metrics = new Metrics(data);
            Segments segments = new Segments();
            batches.forEachOrdered(batch -> segments.add(metrics.add(batch.table)));
            return new Assessment(data.classes(), metrics.finish(), segments);
        }
    }

    /**
     * Returns each row's scores: one for regression and for two classes, and otherwise one for each class. They include
     * the rows' offsets and exposures.
     *
     * @throws BadInputException if training had offsets or exposures, and these rows have none
     */
    public final double[][] scores(Dataset rows) {
        return data.scores(rows.table);
    }

    /**
     * Returns the scores of one row, which has a value for each feature in order, at offset 0 and exposure 1. If all columns of training
     * were numbers, it may have one for each column instead, with NaN for a gap.
     */
    public final double[] scores(double[] row) {
        return scorer().scores(filled(row));
    }

    private double[] filled(double[] row) {
        boolean hasGaps = (row.length != scorer().features() || !Vectors.isFinite(row))
                && ArrayCells.suit(data.schema(), row.length);
        return hasGaps ? ArrayCells.features((Schema.Named) data.schema(), row) : row;
    }

    /**
     * Returns the scores of one sparse row, with indices as in the training data, or from 1 if that had none.
     *
     * @throws BadInputException if an index is below the first, or a value is not finite
     */
    public final double[] scores(int[] indices, double[] values) {
        return scorer().scores(indices, values);
    }

    /** Writes what {@link #scores(int[], double[])} returns into an array. For a linear model it allocates nothing. */
    public final void scores(int[] indices, double[] values, double[] scores) {
        scorer().scores(indices, values, scores);
    }

    /**
     * Returns the scores of one row of a table, given as a map from column names to cells. {@link Source} says what a cell may be.
     * Other keys are ignored.
     *
     * @throws BadInputException if a column is absent, or the model's features have no names
     */
    public final double[] scores(Map<String, ?> row) {
        NamedRow named = new NamedRow(data.schema(), row);
        FeatureValues features = named.features();
        double[] scores = scorer().scores(features.features(), features.values());
        if (data.hasOffsets()) {
            scores[0] += named.offset();
        }
        return scores;
    }

    /** Returns the scores of one row of a table, given as a record whose components name the columns. */
    public final double[] scores(Record row) {
        return scores(Values.components(row));
    }

    /** Returns the columns in which a row has a category that training never saw, or a date far outside those that it did. */
    public final List<String> unseen(Map<String, ?> row) {
        return new NamedRow(data.schema(), row).unseen();
    }

    /** Does the same for a record. */
    public final List<String> unseen(Record row) {
        return unseen(Values.components(row));
    }

    /**
     * Returns the terms of a linear or additive model, the most important first.
     *
     * @throws BadInputException for a network
     */
    public final List<Term> terms() {
        return explainer().entries().stream()
                .map(entry -> new Term(explainer(), entry))
                .toList();
    }

    /**
     * Returns each term's part in the scores of each row. The list works a row out when it is asked for.
     *
     * @throws BadInputException for a network
     */
    public final List<Explanation> explain(Dataset rows) {
        IntFunction<double[][]> parts = explainer().parts(rows.table);
        return new AbstractList<>() {
            @Override
            public Explanation get(int row) {
                return new Explanation(explainer(), parts.apply(Objects.checkIndex(row, size())));
            }

            @Override
            public int size() {
                return rows.rows();
            }
        };
    }

    /** Explains one row; see {@link #scores(double[])}. */
    public final Explanation explain(double[] row) {
        return new Explanation(explainer(), explainer().parts(scorer().row(filled(row)), 0));
    }

    /** Explains one row of a table; see {@link #scores(Map)}. */
    public final Explanation explain(Map<String, ?> row) {
        NamedRow named = new NamedRow(data.schema(), row);
        FeatureValues features = named.features();
        return new Explanation(
                explainer(),
                explainer()
                        .parts(
                                scorer().row(features.features(), features.values()),
                                data.hasOffsets() ? named.offset() : 0));
    }

    /** Explains one row of a table; see {@link #scores(Record)}. */
    public final Explanation explain(Record row) {
        return explain(Values.components(row));
    }

    final Explainer explainer() {
        return explainer.get(() -> new Explainer(data));
    }

    /** Returns whether the model has curves and pairs in place of weights; see {@link Trainer#withAdditiveTerms}. */
    public final boolean isAdditive() {
        return data.isAdditive();
    }

    final RowScorer scorer() {
        RowScorer known = scorer;
        if (known == null) {
            known = new RowScorer(data);
            scorer = known;
        }
        return known;
    }

    /** Returns the number of features, as {@link Dataset#features} counted them in training. */
    public final long features() {
        return data.schema().features();
    }

    /**
     * Returns the name of each feature that {@link #weights} lists: an index, a column, or {@code column=category}. A
     * model with over 2²² hashed indices lists only those that occurred.
     */
    public final List<String> featureNames() {
        return listed().names();
    }

    /** Returns what became of each column of the training table, and nothing for a model of other data. */
    public final List<ColumnSummary> columns() {
        return ColumnSummary.of(data.schema());
    }

    /** Returns the size of each hidden layer; there is none in a linear model. */
    public final List<Integer> hiddenLayers() {
        return data.layers().stream().skip(1).map(Layer::inputs).toList();
    }

    /** Returns the activation of the hidden layers; a linear model has none. */
    public final Optional<Activation> activation() {
        return hiddenLayers().isEmpty() ? Optional.empty() : Optional.of(data.activation());
    }

    /**
     * Returns a linear model's weights in the units of the data, as one array for each score.
     *
     * @throws IllegalStateException for a network or an additive model
     */
    public final double[][] weights() {
        return byScore(onlyLayer(), 0);
    }

    /** Returns a number for each score and listed feature, which is {@code absent} for a feature that never occurred. */
    final double[][] byScore(Layer layer, double absent) {
        Schema listed = listed();
        double count = (double) listed.columns() * layer.outputs();
        if (count > Limits.ARRAY) {
            throw Limits.exceeded("model", "weights to list", Limits.ARRAY);
        }
        Limits.requireMemory("listing the model's weights", 2 * Double.BYTES * count);
        int[] inputs = Alignment.locate(data.schema(), listed, "model");
        double[][] numbers = new double[layer.outputs()][inputs.length];
        for (int j = 0; j < inputs.length; j++) {
            for (int c = 0; c < numbers.length; c++) {
                numbers[c][j] = inputs[j] < 0 ? absent : layer.weights()[inputs[j] * numbers.length + c];
            }
        }
        return numbers;
    }

    /**
     * Returns a linear model's intercept for each score.
     *
     * @throws IllegalStateException for a network or an additive model
     */
    public final double[] intercepts() {
        return onlyLayer().biases().clone();
    }

    /** Returns the coefficients with their errors, if {@link Trainer#withStandardErrors} asked and training found an optimum. */
    public final Optional<CoefficientTable> coefficientTable() {
        return Optional.ofNullable(data.errors()).map(errors -> new CoefficientTable(this, errors));
    }

    private Layer onlyLayer() {
        if (data.layers().size() > 1) {
            throw new IllegalStateException("a network has no single weight for each feature");
        }
        if (isAdditive()) {
            throw new IllegalStateException("an additive model has no single weight for each feature; see terms()");
        }
        return data.layers().get(0);
    }

    private Schema listed() {
        if (data.schema() instanceof Schema.Indexed indexed && features() <= MOST_LISTED_FEATURES) {
            return new Schema.Indexed(
                    indexed.first(),
                    IntStream.range(indexed.first(), indexed.first() + (int) features())
                            .toArray());
        }
        return data.schema();
    }

    @Override
    public final String toString() {
        return Text.format("%s on %,d features, %s", getClass().getSimpleName(), features(), report());
    }
}
