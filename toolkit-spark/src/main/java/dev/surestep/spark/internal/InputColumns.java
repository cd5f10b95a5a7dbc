package dev.surestep.spark.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;

/**
 * The columns that a fit reads.
 *
 * @param features one column of vectors or arrays, or any number of numeric columns
 * @param label a numeric column
 * @param weight a numeric column; null if every row counts once
 * @param offset a numeric column that is added to the score, or null
 * @param exposure a numeric column whose logarithm is added to the score, or null
 */
public record InputColumns(
        List<String> features,
        String label,
        @Nullable String weight,
        @Nullable String offset,
        @Nullable String exposure)
        implements Serializable {
    static final int LABEL = 0;
    static final int WEIGHT = 1;
    static final int OFFSET = 2;
    static final int EXPOSURE = 3;
    static final int FEATURES = 4;

    boolean hasOffsets() {
        return offset != null || exposure != null;
    }

    /** Returns the label, the weight, the offset, the exposure and then the features, with every number as a double. */
    Dataset<Row> select(Dataset<?> data) {
        List<Column> selected = new ArrayList<>();
        selected.add(number(data, label));
        selected.add(weight == null ? functions.lit(1.0) : number(data, weight));
        selected.add(offset == null ? functions.lit(0.0) : number(data, offset));
        selected.add(exposure == null ? functions.lit(1.0) : number(data, exposure));
        if (arePacked(data)) {
            Column packed = find(data, features.get(0));
            selected.add(type(data, features.get(0)) instanceof ArrayType ? packed.cast("array<double>") : packed);
        } else {
            features.forEach(name -> selected.add(number(data, name)));
        }
        return data.select(selected.toArray(Column[]::new));
    }

    /** Returns whether one column holds all the features. */
    public boolean arePacked(Dataset<?> data) {
        if (features.size() != 1) {
            return false;
        }
        DataType type = type(data, features.get(0));
        return type.equals(SQLDataTypes.VectorType())
                || (type instanceof ArrayType array && array.elementType() instanceof NumericType);
    }

    public static Column number(Dataset<?> data, String name) {
        DataType type = type(data, name);
        if (!(type instanceof NumericType || type instanceof BooleanType)) {
            throw fault(name, "its type is " + type.simpleString() + ", but numbers are needed");
        }
        return find(data, name).cast(DataTypes.DoubleType);
    }

    public static DataType type(Dataset<?> data, String name) {
        return data.select(find(data, name)).schema().fields()[0].dataType();
    }

    /** Takes a name literally if there is such a column, and otherwise as Spark does: a dot then reaches into a struct. */
    public static Column find(Dataset<?> data, String name) {
        List<String> names = List.of(data.columns());
        if (names.contains(name)) {
            return data.col("`" + name.replace("`", "``") + "`");
        }
        if (names.stream().noneMatch(name.split("\\.", -1)[0]::equalsIgnoreCase)) {
            throw new BadInputException("there is no column '" + name + "'; " + Text.suggest(name, names));
        }
        return data.col(name);
    }

    static BadInputException fault(String column, String cause) {
        return new BadInputException("column '" + column + "': " + cause);
    }
}
