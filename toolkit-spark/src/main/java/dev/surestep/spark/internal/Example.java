package dev.surestep.spark.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * One checked row on its way into a block.
 *
 * @param offset what the row's offset and exposure add to its score
 * @param indices where the values lie, ascending; null if there is a value for each feature
 * @param nonZeros the number of values that are not zero
 * @param hash of the whole row, whether it is stored densely or not
 */
record Example(
        double label,
        double weight,
        double offset,
        int width,
        int @Nullable [] indices,
        double[] values,
        int nonZeros,
        long hash) {
    /** Reads a row of {@link InputColumns#select}, or throws a {@link BadInputException} that names the column. */
    static Example of(Row row, InputColumns columns) {
        // Adding zero turns −0 into 0.
        double label = finite(row.get(InputColumns.LABEL), columns.label()) + 0.0;
        String weightColumn = Objects.requireNonNullElse(columns.weight(), "");
        double weight = finite(row.get(InputColumns.WEIGHT), weightColumn);
        if (weight < 0) {
            throw InputColumns.fault(weightColumn, "the weight " + Text.number(weight) + " is negative");
        }
        Vector features = features(row, columns.features());
        int[] indices = features instanceof SparseVector sparse ? sparse.indices() : null;
        double[] values = features instanceof SparseVector sparse ? sparse.values() : features.toArray();
        long hash = Seeds.mix(Seeds.mix(Double.doubleToRawLongBits(label), 0), Double.doubleToRawLongBits(weight));
        double offset = columns.hasOffsets() ? offset(row, columns) : 0;
        hash = offset == 0 ? hash : Seeds.mix(hash, Double.doubleToRawLongBits(offset));
        int nonZeros = 0;
        for (int i = 0; i < values.length; i++) {
            int index = indices == null ? i : indices[i];
            if (!Double.isFinite(values[i])) {
                throw InputColumns.fault(
                        columns.features().get(0), values[i] + " at index " + index + " is not a finite number");
            }
            if (values[i] != 0) {
                nonZeros++;
                hash = Seeds.mix(hash ^ Double.doubleToRawLongBits(values[i]), index);
            }
        }
        return new Example(label, weight, offset, features.size(), indices, values, nonZeros, hash);
    }

    private static double offset(Row row, InputColumns columns) {
        String exposureColumn = Objects.requireNonNullElse(columns.exposure(), "");
        double exposure = finite(row.get(InputColumns.EXPOSURE), exposureColumn);
        if (exposure <= 0) {
            throw InputColumns.fault(exposureColumn, "the exposure " + Text.number(exposure) + " is not above 0");
        }
        // StrictMath gives every executor the same bits, on which the hash depends.
        return finite(row.get(InputColumns.OFFSET), Objects.requireNonNullElse(columns.offset(), ""))
                + StrictMath.log(exposure);
    }

    private static Vector features(Row row, List<String> names) {
        Object first = row.get(InputColumns.FEATURES);
        if (first instanceof Vector vector) {
            return vector;
        }
        if (first instanceof scala.collection.Seq<?> array) {
            double[] values = new double[array.size()];
            Arrays.setAll(values, j -> finite(array.apply(j), names.get(0)));
            return Vectors.dense(values);
        }
        double[] values = new double[names.size()];
        Arrays.setAll(values, j -> finite(row.get(InputColumns.FEATURES + j), names.get(j)));
        return Vectors.dense(values);
    }

    static double finite(@Nullable Object value, String column) {
        if (value instanceof Double number && Double.isFinite(number)) {
            return number;
        }
        throw InputColumns.fault(column, value == null ? "a value is null" : value + " is not a finite number");
    }

    int index(int entry) {
        return indices == null ? entry : indices[entry];
    }
}
