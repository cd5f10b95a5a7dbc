package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Checks;
import dev.surestep.models.internal.matrix.Checksums;
import dev.surestep.models.internal.matrix.ColumnMoments;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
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
 * @param sides each row's value in the side columns that there are
 * @param places where the rows were; null if they came from arrays
 * @param origin the cells that the features were made from; null unless a table was read
 * @param checksum of the features, their names and the labels
 */
public record Table(
        String source,
        Matrix matrix,
        Schema schema,
        Labels labels,
        Map<SideColumn, double[]> sides,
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
        return new Table(source, matrix, schema, labels, Map.of(), null, null, checksum.getValue());
    }

    public int rows() {
        return matrix.rows();
    }

    /** Returns the weight of each row; null when all are 1. */
    public double @Nullable [] weights() {
        return sides.get(SideColumn.WEIGHT);
    }

    /** Returns what is added to each row's score; null for nothing. */
    public double @Nullable [] offsets() {
        return sides.get(SideColumn.OFFSET);
    }

    /** Returns what is added as its logarithm. */
    public double @Nullable [] exposures() {
        return sides.get(SideColumn.EXPOSURE);
    }

    public double weight(int row) {
        double[] weights = weights();
        return weights == null ? 1 : weights[row];
    }

    public double totalWeight() {
        double[] weights = weights();
        return weights == null ? rows() : Arrays.stream(weights).sum();
    }

    /** Returns each feature's standard deviation under the row weights; exactly 0 if it is constant but for rounding. */
    public double[] spreads() {
        ColumnMoments moments = ColumnMoments.of(matrix, RowPicker.range(rows()), this::weight);
        return IntStream.range(0, matrix.columns()).mapToDouble(moments::spread).toArray();
    }

    /** Returns what the offsets and exposures together add to each row's score, or null if there are neither. */
    public double @Nullable [] totalOffsets() {
        double[] offsets = offsets();
        double[] exposures = exposures();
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
        return offsets() != null || exposures() != null;
    }

    /** Returns how a message names a row: by its line in the file, or else by its number from 0. */
    public String place(int row) {
        return places == null ? source + ", row " + row : places.ofRow().apply(row);
    }

    public Table withPlaces(@Nullable Places known) {
        return new Table(source, matrix, schema, labels, sides, known, origin, checksum);
    }

    public Table withOrigin(@Nullable Origin cells) {
        return new Table(source, matrix, schema, labels, sides, places, cells, checksum);
    }

    public Table without(SideColumn side) {
        Map<SideColumn, double[]> fewer = new EnumMap<>(SideColumn.class);
        fewer.putAll(sides);
        fewer.remove(side);
        return new Table(source, matrix, schema, labels, fewer, places, origin, checksum);
    }

    public Table with(SideColumn side, double[] values) {
        return with(side, values, false);
    }

    /** Takes a copy of one number for each row, or refuses the first that is not valid. One part of a source may have no weight at all. */
    public Table with(SideColumn side, double[] values, boolean isPart) {
        if (values.length != rows()) {
            throw new BadInputException(
                    source + ": there are " + rows() + " rows, but " + values.length + " " + side + "s");
        }
        for (int row = 0; row < values.length; row++) {
            String fault = side.fault(values[row]);
            if (fault != null) {
                throw new BadInputException(place(row) + ": " + fault);
            }
        }
        Map<SideColumn, double[]> more = new EnumMap<>(SideColumn.class);
        more.putAll(sides);
        more.put(side, values.clone());
        Table table = new Table(source, matrix, schema, labels, more, places, origin, checksum);
        if (side == SideColumn.WEIGHT && !isPart) {
            Checks.positive(source + ": the sum of the weights", table.totalWeight());
        }
        return table;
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
        return new Table(source, other.matrix, other.schema, other.labels, sides, places, origin, other.checksum);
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
        double[] exposures = exposures();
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
        double[] exposures = exposures();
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
        for (Map.Entry<SideColumn, double[]> side : sides.entrySet()) {
            part = part.with(side.getKey(), at(side.getValue(), rows), rows.length == 0);
        }
        return part;
    }

    private static double[] at(double[] values, int[] rows) {
        return Arrays.stream(rows).mapToDouble(row -> values[row]).toArray();
    }

    /** Returns a short text that changes when the data does. */
    public String fingerprint() {
        Checksum extras = new CRC32C();
        sides.forEach((side, values) -> {
            if (side != SideColumn.WEIGHT) {
                extras.update(side.toString().charAt(0));
            }
            Checksums.add(extras, values);
        });
        return rows() + "x" + schema.features() + "-" + Long.toHexString(checksum ^ extras.getValue());
    }

    /** Returns the number of rows that a {@link #fingerprint} tells of, or 0 if the text is none. */
    public static int rowsOf(String fingerprint) {
        return fingerprint.matches("\\d{1,9}x.*")
                ? Integer.parseInt(fingerprint.substring(0, fingerprint.indexOf('x')))
                : 0;
    }
}
