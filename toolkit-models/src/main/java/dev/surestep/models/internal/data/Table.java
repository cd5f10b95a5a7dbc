package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.matrix.Checksums;
import dev.surestep.models.internal.matrix.ColumnMoments;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.TreeMap;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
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
 * @param offsets what is added to each row's score; null for nothing
 * @param exposures the same, as its logarithm
 * @param places where the rows were; null if they came from arrays
 * @param origin the cells that the features were made from; null unless a table was read
 * @param checksum of the features, their names and the labels
 */
public record Table(
        String source,
        Matrix matrix,
        Schema schema,
        Labels labels,
        double @Nullable [] weights,
        double @Nullable [] offsets,
        double @Nullable [] exposures,
        @Nullable Places places,
        @Nullable Origin origin,
        long checksum) {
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
        return new Table(source, matrix, schema, labels, null, null, null, null, null, checksum.getValue());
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

    /** Returns each feature's standard deviation under the row weights; exactly 0 if it is constant but for rounding. */
    public double[] spreads() {
        ColumnMoments moments = ColumnMoments.of(matrix, RowPicker.range(rows()), this::weight);
        return IntStream.range(0, matrix.columns()).mapToDouble(moments::spread).toArray();
    }

    /** Returns what the offsets and exposures together add to each row's score, or null if there are neither. */
    public double @Nullable [] totalOffsets() {
        if (exposures == null) {
            return offsets;
        }
        double[] totals = offsets == null ? new double[rows()] : offsets.clone();
        for (int row = 0; row < totals.length; row++) {
            totals[row] += Math.log(exposures[row]);
        }
        return totals;
    }

    public boolean hasOffsets() {
        return offsets != null || exposures != null;
    }

    /** Returns how a message names a row: by its line in the file, or else by its number from 0. */
    public String place(int row) {
        return places == null ? source + ", row " + row : places.ofRow().apply(row);
    }

    public Table withPlaces(@Nullable Places known) {
        return new Table(source, matrix, schema, labels, weights, offsets, exposures, known, origin, checksum);
    }

    public Table withOrigin(@Nullable Origin cells) {
        return new Table(source, matrix, schema, labels, weights, offsets, exposures, places, cells, checksum);
    }

    public Table withOffsets(double[] given) {
        double[] copy = checked(given, "offsets", "an offset must be finite", offset -> true);
        return new Table(source, matrix, schema, labels, weights, copy, exposures, places, origin, checksum);
    }

    public Table withExposures(double[] given) {
        double[] copy =
                checked(given, "exposures", "an exposure must be finite and 0 or more", exposure -> exposure >= 0);
        return new Table(source, matrix, schema, labels, weights, offsets, copy, places, origin, checksum);
    }

    public Table withWeights(double[] given) {
        return withWeights(given, false);
    }

    /** One part of a source may have no weight at all. */
    public Table withWeights(double[] given, boolean isPart) {
        double[] copy = checked(given, "weights", "a weight must be finite and 0 or more", weight -> weight >= 0);
        Table weighted = new Table(source, matrix, schema, labels, copy, offsets, exposures, places, origin, checksum);
        if (!isPart) {
            Checks.positive(source + ": the sum of the weights", weighted.totalWeight());
        }
        return weighted;
    }

    /** Returns a copy of one number for each row, or refuses the first that is not finite or not valid. */
    private double[] checked(double[] values, String plural, String rule, DoublePredicate valid) {
        if (values.length != rows()) {
            throw new BadInputException(
                    source + ": there are " + rows() + " rows, but " + values.length + " " + plural);
        }
        for (int row = 0; row < values.length; row++) {
            if (!Double.isFinite(values[row]) || !valid.test(values[row])) {
                throw new BadInputException(place(row) + ": " + rule + ", but is " + Text.number(values[row]));
            }
        }
        return values.clone();
    }

    /** Returns the same features, which are shared, with other labels. */
    public Table withLabels(Labels others) {
        return withContents(of(source, matrix, schema, others));
    }

    /** Returns the same rows in other columns. */
    public Table withColumns(Matrix features, Schema meaning) {
        return withContents(of(source, features, meaning, labels));
    }

    private Table withContents(Table other) {
        return new Table(
                source,
                other.matrix,
                other.schema,
                other.labels,
                weights,
                offsets,
                exposures,
                places,
                origin,
                other.checksum);
    }

    /** Returns the same rows with the features of a model, if they were made from cells and can be made again. */
    public Table encodedFor(Schema model) {
        return origin != null && model instanceof Schema.Named named && !model.equals(schema)
                ? withColumns(origin.encode(named), named)
                : this;
    }

    /** Returns the {@link #informative} rows, and says how many others there are. Where no row has a label, a missing one is a fault. */
    public Table labelled() {
        Table part = informative();
        if (part.rows() == 0 && labels.firstMissing() == null) {
            throw new BadInputException(source + ": every exposure is 0");
        }
        if (part.rows() == 0) {
            return this;
        }
        long unlabelled = labels.firstMissing() == null
                ? 0
                : Arrays.stream(labels.values()).filter(Double::isNaN).count();
        Faults.skipped(source, unlabelled, rows(), "without a label");
        Faults.skipped(source, rows() - part.rows() - unlabelled, rows(), "without exposure");
        return part;
    }

    /** Returns the rows that have a label, unless it is 0 at an exposure of 0. In data that is no table, a missing label stays a fault. */
    public Table informative() {
        boolean lacksLabels = origin != null && places != null && labels.firstMissing() != null;
        if (!lacksLabels && (exposures == null || Arrays.stream(exposures).allMatch(exposure -> exposure > 0))) {
            return this;
        }
        int[] rows = IntStream.range(0, rows()).filter(this::isInformative).toArray();
        Table part = rows.length == rows() ? this : select(rows, rows.length == 0 ? schema : null);
        return part.withLabels(new Labels(part.labels.values(), labels.spellings(), labels.firstWord(), null));
    }

    private boolean isInformative(int row) {
        double label = labels.values()[row];
        boolean isExposed = exposures == null || exposures[row] > 0;
        if (!isExposed && !Double.isNaN(label) && (label != 0 || labels.firstWord() != null)) {
            throw new BadInputException(place(row) + ": an exposure must be above 0 unless the label is 0, but is 0");
        }
        return isExposed && !Double.isNaN(label);
    }

    /** Returns a copy of the given rows. Features that were learnt from cells are learnt again, from these rows alone. */
    public Table select(int[] rows) {
        return select(rows, null);
    }

    /** Returns a copy of the given rows, with the features of a schema that was learnt from other rows of this table. */
    public Table select(int[] rows, @Nullable Schema learnt) {
        Table part;
        if (origin == null) {
            part = of(source, matrix.select(rows), schema, labels.select(rows));
        } else {
            Origin cells = origin.select(rows);
            Schema.Named meaning = learnt instanceof Schema.Named named ? named : cells.learn();
            part = of(source, cells.encode(meaning), meaning, labels.select(rows))
                    .withOrigin(cells);
        }
        part = places == null ? part : part.withPlaces(places.select(rows));
        part = offsets == null ? part : part.withOffsets(at(offsets, rows));
        part = exposures == null ? part : part.withExposures(at(exposures, rows));
        return weights == null || rows.length == 0 ? part : part.withWeights(at(weights, rows));
    }

    private static double[] at(double[] values, int[] rows) {
        return Arrays.stream(rows).mapToDouble(row -> values[row]).toArray();
    }

    /** Returns a short text that changes when the data does. */
    public String fingerprint() {
        Checksum extras = new CRC32C();
        if (weights != null) {
            Checksums.add(extras, weights);
        }
        if (offsets != null) {
            extras.update('o');
            Checksums.add(extras, offsets);
        }
        if (exposures != null) {
            extras.update('e');
            Checksums.add(extras, exposures);
        }
        return rows() + "x" + schema.features() + "-" + Long.toHexString(checksum ^ extras.getValue());
    }

    /** Returns the number of rows that a {@link #fingerprint} tells of, or 0 if the text is none. */
    public static int rowsOf(String fingerprint) {
        return fingerprint.matches("\\d{1,9}x.*")
                ? Integer.parseInt(fingerprint.substring(0, fingerprint.indexOf('x')))
                : 0;
    }
}
