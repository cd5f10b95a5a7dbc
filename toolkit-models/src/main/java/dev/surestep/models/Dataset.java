package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.read.ArrayTables;
import dev.surestep.models.internal.read.RecordRows;
import dev.surestep.models.internal.read.Sources;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.datavec.api.records.reader.RecordReader;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.DataSet;

/**
 * Rows of features with their labels, held in memory. A data set is immutable, and any number of fits may share one.
 * It chooses dense or sparse storage by itself. Every factory throws {@link BadInputException} for data it cannot use.
 */
public final class Dataset {
    final Table table;

    Dataset(Table table) {
        this.table = table;
    }

    /** Reads a LIBSVM, CSV or TSV file, plain or compressed. Its content tells which. */
    public static Dataset read(Path file) {
        return read(file, ReadOptions.defaults());
    }

    /** Reads a file or named pipe with options. */
    public static Dataset read(Path file, ReadOptions options) {
        return new Dataset(Sources.read(file, options.plan));
    }

    /** Reads a stream to its end, and leaves it open. Messages call it {@code name}. */
    public static Dataset read(InputStream stream, String name, ReadOptions options) {
        return new Dataset(Sources.read(stream, name, 0, options.plan));
    }

    /** Reads the remaining records of an initialised DataVec reader as a table, and leaves the reader open. */
    public static Dataset read(RecordReader reader, ReadOptions options) {
        return new Dataset(RecordRows.read(reader, options.plan));
    }

    /** Copies rows of features with numeric labels, which may be classes or regression targets. */
    public static Dataset of(double[][] features, double[] labels) {
        return new Dataset(ArrayTables.of(features, Labels.ofNumbers(labels)));
    }

    /** Copies rows of features with labels as text. */
    public static Dataset of(double[][] features, String[] labels) {
        return new Dataset(ArrayTables.of(features, Labels.ofTexts(List.of(labels), row -> "labels, row " + row)));
    }

    /** Copies rows without labels, for prediction. */
    public static Dataset of(double[][] features) {
        return new Dataset(ArrayTables.of(features, ArrayTables.missing(features.length)));
    }

    /** Copies a matrix of features. The labels are a vector, or one-hot rows whose classes are then named 0, 1, …. */
    public static Dataset of(INDArray features, INDArray labels) {
        return new Dataset(ArrayTables.of(features, ArrayTables.labels(labels, (int) features.size(0))));
    }

    /** Copies one of ND4J's data sets, as {@link #of(INDArray, INDArray)} does. */
    public static Dataset of(DataSet data) {
        return new Dataset(
                ArrayTables.of(data.getFeatures(), ArrayTables.labels(data.getLabels(), data.numExamples())));
    }

    /** Returns the same rows with a weight for each. A weight of 2 counts as the row given twice. */
    public Dataset withRowWeights(double[] weights) {
        return new Dataset(table.withWeights(weights));
    }

    /** Returns a copy of the given rows, numbered from 0, in that order. */
    public Dataset select(int... rows) {
        if (rows.length == 0 || Arrays.stream(rows).anyMatch(row -> row < 0 || row >= rows())) {
            throw new BadInputException(table.source() + ": select needs one or more rows from 0 to " + (rows() - 1));
        }
        return new Dataset(table.select(rows));
    }

    /** Returns the number of rows. */
    public int rows() {
        return table.rows();
    }

    /** Returns the number of features. For a LIBSVM file that is every index from the first to the largest. */
    public long features() {
        return table.schema().features();
    }

    @Override
    public String toString() {
        return Text.format("%s: %,d rows, %,d features", table.source(), rows(), features());
    }
}
