package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Checks;
import dev.surestep.models.internal.matrix.Checksums;
import dev.surestep.models.internal.matrix.Matrix;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;

/**
 * The contents of a data set. Nothing in it changes after construction.
 *
 * @param source what to call the data in messages
 * @param matrix the features
 * @param schema what its columns mean
 * @param labels the label of each row
 * @param weights the weight of each row; null when all are 1
 * @param checksum of the features, their names and the labels
 */
public record Table(
        String source, Matrix matrix, Schema schema, Labels labels, double @Nullable [] weights, long checksum) {
    public static Table of(String source, Matrix matrix, Schema schema, Labels labels) {
        if (labels.values().length != matrix.rows()) {
            throw new BadInputException(
                    source + ": there are " + matrix.rows() + " rows, but " + labels.values().length + " labels");
        }
        Checksum checksum = new CRC32C();
        matrix.addTo(checksum);
        Checksums.add(checksum, labels.values());
        if (schema instanceof Schema.Indexed indexed) {
            Checksums.add(checksum, indexed.indices());
        } else if (schema instanceof Schema.Named) {
            checksum.update(schema.names().toString().getBytes(StandardCharsets.UTF_8));
        }
        if (labels.firstWord() != null) {
            checksum.update(new TreeMap<>(labels.spellings()).toString().getBytes(StandardCharsets.UTF_8));
        }
        return new Table(source, matrix, schema, labels, null, checksum.getValue());
    }

    public int rows() {
        return matrix.rows();
    }

    public double weight(int row) {
        return weights == null ? 1 : weights[row];
    }

    public double totalWeight() {
        return weights == null ? rows() : Arrays.stream(weights).sum();
    }

    public Table withWeights(double[] rowWeights) {
        if (rowWeights.length != rows()) {
            throw new BadInputException(
                    source + ": there are " + rows() + " rows, but " + rowWeights.length + " weights");
        }
        for (int row = 0; row < rowWeights.length; row++) {
            if (!(rowWeights[row] >= 0 && Double.isFinite(rowWeights[row]))) {
                throw new BadInputException(
                        source + ", row " + row + ": a weight must be finite and 0 or more, but is " + rowWeights[row]);
            }
        }
        Table weighted = new Table(source, matrix, schema, labels, rowWeights.clone(), checksum);
        Checks.positive(source + ": the sum of the weights", weighted.totalWeight());
        return weighted;
    }

    /** Returns the same features, which are shared, with other labels. */
    public Table withLabels(Labels others) {
        return weighted(of(source, matrix, schema, others));
    }

    /** Returns the same rows in other columns. */
    public Table withColumns(Matrix features, Schema meaning) {
        return weighted(of(source, features, meaning, labels));
    }

    private Table weighted(Table sameRows) {
        return weights == null ? sameRows : sameRows.withWeights(weights);
    }

    /** Returns a copy of the given rows. */
    public Table select(int[] rows) {
        Table part = of(source, matrix.select(rows), schema, labels.select(rows));
        return weights == null
                ? part
                : part.withWeights(Arrays.stream(rows).mapToDouble(this::weight).toArray());
    }

    /** Returns a short text that changes when the data does. */
    public String fingerprint() {
        Checksum ofWeights = new CRC32C();
        if (weights != null) {
            Checksums.add(ofWeights, weights);
        }
        return rows() + "x" + schema.features() + "-" + Long.toHexString(checksum ^ ofWeights.getValue());
    }
}
