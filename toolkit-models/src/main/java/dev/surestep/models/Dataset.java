package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Holdout;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Quantities;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.SparseRow;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.features.Leaks;
import dev.surestep.models.internal.features.PlainTables;
import dev.surestep.models.internal.read.RecordRows;
import dev.surestep.models.internal.read.Sources;
import dev.surestep.models.internal.read.arrays.ArrayTables;
import dev.surestep.models.internal.read.arrays.Nd4jTables;
import dev.surestep.models.internal.read.arrays.SparseTables;
import dev.surestep.models.internal.read.input.ReadPlan;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.datavec.api.records.reader.RecordReader;
import org.datavec.api.transform.schema.Schema;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.DataSet;
import org.nd4j.linalg.dataset.api.iterator.DataSetIterator;

/**
 * Rows of features with their labels. A data set is immutable, and any number of fits may share one.
 * It chooses dense or sparse storage by itself, and maps from temporary files what the heap has no room for. Every factory throws
 * {@link BadInputException} for data it cannot use.
 */
public final class Dataset {
    final Table table;

    Dataset(Table table) {
        this.table = table;
    }

    /** Reads records or maps as a table, with the label in one of its columns; see {@link Source#records}. */
    public static Dataset of(Iterable<?> rows, String label) {
        return read(Source.records(rows), ReadOptions.defaults().withLabel(label));
    }

    /**
     * Reads all rows of a source.
     *
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public static Dataset read(Source source, ReadOptions options) {
        return new Dataset(Sources.whole(source.opener.apply(options.plan)));
    }

    /**
     * Reads rows for a model a batch at a time, in memory that does not grow with their number. Close the stream afterwards. A batch
     * whose rows are all bad is empty.
     *
     * @param options those of {@link ReadOptions#forModel}
     */
    public static Stream<Dataset> batches(Source source, ReadOptions options) {
        ReadPlan plan = options.plan.copy();
        if (plan.schema == null) {
            throw new BadInputException("batches need the features of a model; read them with ReadOptions.forModel");
        }
        plan.streams = true;
        return Sources.inParts(source.opener.apply(plan)).map(Dataset::new);
    }

    /** Reads a file or folder, plain or compressed; see {@link Source#files}. */
    public static Dataset read(Path file) {
        return read(file, ReadOptions.defaults());
    }

    /** Reads a file or named pipe with options. */
    public static Dataset read(Path file, ReadOptions options) {
        return read(Source.files(file), options);
    }

    /** Reads a stream to its end, and leaves it open. Messages call it {@code name}. */
    public static Dataset read(InputStream stream, String name, ReadOptions options) {
        return read(Source.stream(stream, name), options);
    }

    /** Reads the remaining records of an initialised DataVec reader as a table, and leaves the reader open. */
    public static Dataset read(RecordReader reader, ReadOptions options) {
        return new Dataset(RecordRows.read(reader, options.plan));
    }

    /** Reads a DataVec reader's remaining records, which hold no heading, with the column names and types of its schema. */
    public static Dataset read(RecordReader reader, Schema columns, ReadOptions options) {
        return new Dataset(RecordRows.read(reader, columns, options.plan));
    }

    /** Copies rows of features with numeric labels, which may be classes or regression targets. NaN is a gap, as in a table. */
    public static Dataset of(double[][] features, double[] labels) {
        return new Dataset(ArrayTables.of(features, Labels.ofNumbers(labels)));
    }

    /** Copies rows of features with labels as text. */
    public static Dataset of(double[][] features, String[] labels) {
        return new Dataset(ArrayTables.of(features, texts(labels)));
    }

    /** Copies rows without labels, for prediction. */
    public static Dataset of(double[][] features) {
        return new Dataset(ArrayTables.of(features, ArrayTables.missing(features.length)));
    }

    /** Copies rows of floats, which get their labels from {@link #withLabels(double[])}. */
    public static Dataset of(float[][] features) {
        return new Dataset(ArrayTables.of(features, ArrayTables.missing(features.length)));
    }

    /** Copies rows of floats with numeric labels. */
    public static Dataset of(float[][] features, double[] labels) {
        return new Dataset(ArrayTables.of(features, Labels.ofNumbers(labels)));
    }

    /** Copies rows of floats with labels as text. */
    public static Dataset of(float[][] features, String[] labels) {
        return new Dataset(ArrayTables.of(features, texts(labels)));
    }

    /**
     * Copies sparse rows, which get their labels from {@link #withLabels(double[])}. A row's indices may come in any order.
     *
     * @param firstIndex the index of the first feature, 0 or 1; the model numbers sparse rows in the same way
     */
    public static Dataset sparse(int firstIndex, int[][] indices, double[][] values) {
        return new Dataset(SparseTables.of(firstIndex, indices, values));
    }

    /** Copies a matrix of features without labels, for prediction. */
    public static Dataset of(INDArray features) {
        return new Dataset(Nd4jTables.of(features, null));
    }

    /**
     * Copies a matrix of features. The labels are a vector, or one-hot rows whose classes are then named 0, 1, …. To
     * train on one-hot rows, each class must occur.
     */
    public static Dataset of(INDArray features, INDArray labels) {
        return new Dataset(Nd4jTables.of(features, labels));
    }

    /** Copies one of ND4J's data sets, as {@link #of(INDArray, INDArray)} does. A label mask becomes the row weights. */
    public static Dataset of(DataSet data) {
        return new Dataset(Nd4jTables.of(List.of(data).iterator()));
    }

    /** Copies the remaining batches of an iterator, each as {@link #of(DataSet)} does. */
    public static Dataset read(DataSetIterator batches) {
        return new Dataset(Nd4jTables.of(batches));
    }

    /** Returns the same rows with these labels, which may be classes or targets. The features are shared, not copied. */
    public Dataset withLabels(double[] labels) {
        return new Dataset(table.withLabels(Labels.ofNumbers(labels)));
    }

    /** Returns the same rows with these labels as text. The features are shared, not copied. */
    public Dataset withLabels(String[] labels) {
        return new Dataset(table.withLabels(texts(labels)));
    }

    /**
     * Returns the same rows with a name for each feature, as a table has. A model then lists its weights by name and
     * predicts rows given as maps. Sparse rows must have the first index 1.
     */
    public Dataset withFeatureNames(String... names) {
        return new Dataset(SparseTables.named(table, List.of(names)));
    }

    /** Returns the same rows with a weight for each. A weight of 2 counts as the row given twice. */
    public Dataset withRowWeights(double[] weights) {
        return new Dataset(table.with(SideColumn.WEIGHT, weights));
    }

    /**
     * Returns the same rows with a known term to add to each one's score, in training and in prediction. The model must
     * have a single score.
     */
    public Dataset withOffsets(double[] offsets) {
        return new Dataset(table.with(SideColumn.OFFSET, offsets));
    }

    /**
     * Returns the same rows with an exposure for each, such as the years that a policy ran. Its logarithm is one more
     * offset, so under the Poisson, gamma and Tweedie losses the predicted mean is proportional to it.
     */
    public Dataset withExposures(double[] exposures) {
        return new Dataset(table.with(SideColumn.EXPOSURE, exposures));
    }

    /** Returns the same rows with a group for each, such as a customer. A group stays on one side of every split, fold and early stop. */
    public Dataset withGroups(String[] groups) {
        return new Dataset(table.with(
                SideColumn.GROUP,
                Arrays.stream(groups)
                        .mapToDouble(group -> group == null || group.isBlank() ? Double.NaN : SideColumn.group(group))
                        .toArray()));
    }

    /** Returns the same rows with a time for each, in any unit. Rows that are held out are then later than those that train. */
    public Dataset withTimes(double[] times) {
        return new Dataset(table.with(SideColumn.TIME, times));
    }

    /**
     * Returns the same rows with your own fold for each, which every cross-validation then uses in place of its own. A row whose fold is
     * negative always trains.
     */
    public Dataset withFolds(int[] folds) {
        return new Dataset(table.with(
                SideColumn.FOLD, Arrays.stream(folds).asDoubleStream().toArray()));
    }

    /**
     * Returns a copy of the given rows, numbered from 0, in that order. What a table's features learn from the rows, such
     * as the values that fill gaps, is learnt again from these alone. A table of only numbers and categories, without gaps,
     * keeps its features.
     */
    public Dataset select(int... rows) {
        if (rows.length == 0 || Arrays.stream(rows).anyMatch(row -> row < 0 || row >= rows())) {
            throw new BadInputException(table.source() + ": select needs one or more rows from 0 to " + (rows() - 1));
        }
        return new Dataset(table.select(rows, PlainTables.keptSchema(table, rows)));
    }

    /**
     * Sets a share of the rows aside for testing. Both parts have the same mix of classes, or the same spread of targets,
     * and keep the order of their rows. Every class stays in the training part. A seed always gives the same parts. {@link
     * #withGroups Groups} stay whole, and under {@link #withTimes times} the latest rows are set aside. A table's features are
     * learnt from the training part alone.
     */
    public Split split(double testShare, long seed) {
        Table all = table.labelled();
        Holdout parts = Holdout.of(all, testShare, seed);
        Leaks.warn(all, parts);
        Table train = all.select(parts.training());
        return new Split(new Dataset(train), new Dataset(all.select(parts.held(), train.schema())));
    }

    /** The two parts that {@link #split} makes. */
    public static final class Split {
        private final Dataset train;
        private final Dataset test;

        private Split(Dataset train, Dataset test) {
            this.train = train;
            this.test = test;
        }

        /** Returns the rows to train on. */
        public Dataset train() {
            return train;
        }

        /** Returns the rows that were set aside. */
        public Dataset test() {
            return test;
        }
    }

    /** Returns each row's label, spelt as a {@link Classifier} predicts it. */
    public String[] labels() {
        return table.labels().texts();
    }

    /** Returns each row's label as a number, as a {@link Regressor} predicts it. */
    public double[] targets() {
        return table.labels().targets().clone();
    }

    /** Returns the value of every feature in one row, numbered from 0. */
    public double[] row(int row) {
        if (features() > Limits.ARRAY) {
            throw Limits.exceeded(table.source(), "features in a dense row", Limits.ARRAY);
        }
        Limits.requireMemory(table.source() + ": a dense row", (double) Double.BYTES * features());
        SparseRow sparse = SparseRow.of(table, row);
        double[] dense = new double[(int) features()];
        for (int k = 0; k < sparse.indices().length; k++) {
            dense[sparse.indices()[k] - sparse.first()] = sparse.values()[k];
        }
        return dense;
    }

    /** Returns the ascending indices of a row's non-zero features: as they were given, or from 1 if they had none. */
    public int[] indices(int row) {
        return SparseRow.of(table, row).indices();
    }

    /** Returns the values that go with a row's {@link #indices}. */
    public double[] values(int row) {
        return SparseRow.of(table, row).values();
    }

    /** Returns the rows of a table that have a label, which are the ones that training and evaluation use. */
    public Dataset labelled() {
        return new Dataset(table.labelled());
    }

    /**
     * Tells whether the labels look like prices, counts or measurements, which call for regression, and not like classes.
     * It is a guess, from their values, their heading and how the features change with them.
     */
    public boolean labelsAreQuantities() {
        return Quantities.inLabelsOf(table.labelled());
    }

    /** Returns what became of each column of a table, and nothing for other data. */
    public List<ColumnSummary> columns() {
        return ColumnSummary.of(table.schema());
    }

    /** Returns the cells of the columns that {@link ReadOptions#withKeptColumns} named, under their headings. */
    public Map<String, List<String>> keptColumns() {
        return table.origin() == null ? Map.of() : table.origin().keptColumns();
    }

    /** Returns the positions, from 0 among the rows that were read, of those that {@link ReadOptions#withBadRowsSkipped} left out. */
    public int[] badRows() {
        return table.places() == null ? new int[0] : table.places().badRows().clone();
    }

    /** Returns the number of rows. */
    public int rows() {
        return table.rows();
    }

    /** Returns the number of features. For a LIBSVM file that is every index from the first to the largest. */
    public long features() {
        return table.schema().features();
    }

    private static Labels texts(String[] labels) {
        return Labels.ofTexts(
                Arrays.stream(labels).map(label -> Objects.toString(label, "")).toList(), row -> "labels, row " + row);
    }

    @Override
    public String toString() {
        return Text.format("%s: %,d rows, %,d features", table.source(), rows(), features());
    }
}
