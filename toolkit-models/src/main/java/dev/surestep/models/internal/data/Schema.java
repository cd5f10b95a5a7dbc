package dev.surestep.models.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What each stored column of a matrix means. A model keeps the schema of its training data, and finds its features in
 * other data by index or by name, never by guessing.
 */
public sealed interface Schema {
    /** Returns the name of each stored column. */
    List<String> names();

    /** Returns, for each stored column, the name of the column in the data that it comes from. */
    default List<String> columnNames() {
        return names();
    }

    /** Returns the number of stored columns. */
    int columns();

    /** Returns the quantities that the stored columns tell. */
    default List<Variable> variables() {
        List<String> names = names();
        return IntStream.range(0, names.size())
                .mapToObj(j -> Variable.number(names.get(j), names.get(j), j, -1))
                .toList();
    }

    /** Returns the number of features as a user counts them. */
    default long features() {
        return columns();
    }

    /** The columns of an array, which stand for a model's features in order. As a model's schema it counts from 1. */
    record Positional(int columns) implements Schema {
        @Override
        public List<String> names() {
            return indexed().names();
        }

        public Indexed indexed() {
            return new Indexed(1, IntStream.rangeClosed(1, columns).toArray());
        }
    }

    /**
     * The columns of a LIBSVM file.
     *
     * @param first the index of the first feature, 0 or 1
     * @param indices the index in the file of each stored column, ascending; those that never occur may be left out
     */
    record Indexed(int first, int[] indices) implements Schema {
        @Override
        public List<String> names() {
            return Arrays.stream(indices).mapToObj(Integer::toString).toList();
        }

        @Override
        public int columns() {
            return indices.length;
        }

        @Override
        public long features() {
            return indices.length == 0 ? 0 : (long) indices[indices.length - 1] - first + 1;
        }
    }

    /**
     * The columns of a table.
     *
     * @param fields the columns that give features, in order
     * @param label the name of the label column
     * @param table what else is known of the table
     */
    record Named(List<Field> fields, String label, TableDescription table) implements Schema {
        public Named(List<Field> fields, String label) {
            this(fields, label, TableDescription.NONE);
        }

        @Override
        public List<String> names() {
            return fields.stream().flatMap(field -> field.names().stream()).toList();
        }

        /** Returns the field of a column that has one. */
        public Field field(String column) {
            return fields.stream()
                    .filter(field -> field.name().equals(column))
                    .findAny()
                    .orElseThrow();
        }

        @Override
        public List<Variable> variables() {
            List<Variable> variables = new ArrayList<>();
            int first = 0;
            for (Field field : fields) {
                variables.addAll(field.variables(first));
                first += field.width();
            }
            return variables;
        }

        @Override
        public List<String> columnNames() {
            return fields.stream()
                    .flatMap(field -> Collections.nCopies(field.width(), field.name()).stream())
                    .toList();
        }

        @Override
        public int columns() {
            return fields.stream().mapToInt(Field::width).sum();
        }
    }
}
