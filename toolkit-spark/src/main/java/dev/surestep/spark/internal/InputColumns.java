package dev.surestep.spark.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.models.internal.cluster.ColumnRoles;
import dev.surestep.models.internal.cluster.Example;
import dev.surestep.models.internal.task.Recipe;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.StreamSupport;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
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
    private static final int FIRST_FEATURE = 4;

    ColumnRoles roles() {
        return new ColumnRoles(features.get(0), label, weight, offset, exposure);
    }

    /** Caches and checks a frame's rows for one fit. If they may all have one class, {@link ClusterFit#constant} gives their model. */
    public ClusterFit open(Dataset<?> data, Recipe recipe, boolean takesOneClass) {
        return new ClusterFit(
                new Jobs(select(data).javaRDD(), (rows, partition) -> examples(rows), roles(), recipe),
                roles(),
                recipe,
                takesOneClass);
    }

    /** Reads rows as {@link #select} gives them. */
    Iterator<Example> examples(Iterator<Row> rows) {
        ColumnRoles roles = roles();
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(rows, Spliterator.ORDERED), false)
                .map(row -> {
                    double[] numbers = {
                        finite(row.get(0), label),
                        finite(row.get(1), weight),
                        finite(row.get(2), offset),
                        finite(row.get(3), exposure)
                    };
                    Vector vector = vector(row);
                    return vector instanceof SparseVector sparse
                            ? Example.of(roles, numbers, vector.size(), sparse.indices(), sparse.values())
                            : Example.of(roles, numbers, vector.size(), null, vector.toArray());
                })
                .iterator();
    }

    private Vector vector(Row row) {
        Object first = row.get(FIRST_FEATURE);
        if (first instanceof Vector vector) {
            return vector;
        }
        double[] values = new double[first instanceof scala.collection.Seq<?> array ? array.size() : features.size()];
        Arrays.setAll(
                values,
                j -> first instanceof scala.collection.Seq<?> array
                        ? finite(array.apply(j), features.get(0))
                        : finite(row.get(FIRST_FEATURE + j), features.get(j)));
        return Vectors.dense(values);
    }

    static double finite(@Nullable Object value, @Nullable String column) {
        if (value instanceof Double number && Double.isFinite(number)) {
            return number;
        }
        throw ColumnRoles.fault(column, value == null ? "a value is null" : value + " is not a finite number");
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
            throw ColumnRoles.fault(name, "its type is " + type.simpleString() + ", but numbers are needed");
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
}
