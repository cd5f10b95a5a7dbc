package dev.surestep.models.internal.cluster;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.linear.Centre;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Targets;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.NativeCode;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;

/**
 * Turns a partition into a shard. Spark may deliver the rows in another order when it recomputes a shuffled partition,
 * so they are sorted by their hash: a shard, and with it every sum and sample, depends only on which rows there are.
 */
final class ShardBuilder {
    private ShardBuilder() {}

    static Shard build(Supplier<Iterator<Example>> partition, ColumnRoles columns, Loss loss) {
        try {
            Example[] rows = sorted(read(partition.get(), columns, loss));
            return rows.length == 0 ? new Shard(Census.ofNoRows(null)) : pack(rows, loss.classifies());
        } catch (BadInputException e) {
            return new Shard(Census.ofNoRows(e.getMessage()));
        }
    }

    private static List<Example> read(Iterator<Example> partition, ColumnRoles columns, Loss loss) {
        List<Example> rows = new ArrayList<>();
        int width = -1;
        while (partition.hasNext()) {
            Example row = partition.next();
            width = width < 0 ? row.width() : width;
            Census.requireSameWidth(width, row.width(), columns);
            String fault = Targets.fault(row.label(), loss);
            if (fault != null) {
                throw ColumnRoles.fault(columns.label(), fault);
            }
            if (row.weight() > 0) {
                rows.add(row);
            }
        }
        return rows;
    }

    /** Sorts longs made of a hash's high bits and a position, which is several times faster than sorting objects. */
    private static Example[] sorted(List<Example> rows) {
        long low = 2L * Integer.highestOneBit(rows.size()) - 1;
        long[] keys = new long[rows.size()];
        Arrays.setAll(keys, i -> (rows.get(i).hash() & ~low) | i);
        Arrays.sort(keys);
        Example[] sorted = new Example[keys.length];
        Arrays.setAll(sorted, i -> rows.get((int) (keys[i] & low)));
        for (int begin = 0, end = 1; end <= keys.length; end++) {
            if (end == keys.length || (keys[end] & ~low) != (keys[begin] & ~low)) {
                if (end - begin > 1) {
                    Arrays.sort(sorted, begin, end, Comparator.comparingLong(Example::hash));
                }
                begin = end;
            }
        }
        return sorted;
    }

    private static Shard pack(Example[] rows, boolean classifies) {
        double[] labels = new double[rows.length];
        double[] weights = new double[rows.length];
        long nonZeros = 0;
        long fingerprint = 0;
        for (int i = 0; i < rows.length; i++) {
            labels[i] = rows[i].label();
            weights[i] = rows[i].weight();
            nonZeros += rows[i].nonZeros();
            fingerprint += rows[i].hash();
        }
        int width = rows[0].width();
        boolean dense = Matrix.prefersDense(rows.length, width, nonZeros) && NativeCode.usable();
        Matrix matrix = dense ? dense(rows, width) : sparse(rows, width, nonZeros);
        double[] classes = classifies ? Partitioning.distinct(Arrays.stream(labels)) : new double[0];
        long[] classRows = new long[classes.length];
        Arrays.stream(labels)
                .mapToInt(label -> Arrays.binarySearch(classes, label))
                .filter(c -> c >= 0)
                .forEach(c -> classRows[c]++);
        Census census = new Census(
                rows.length,
                width,
                matrix.entries(),
                dense,
                Arrays.stream(weights).sum(),
                Arrays.stream(weights).min().orElseThrow(),
                Vectors.squaredNorm(weights),
                classes,
                classRows,
                Centre.of(matrix),
                matrix.largest(),
                fingerprint,
                null);
        double[] offsets = Arrays.stream(rows).allMatch(row -> row.offset() == 0)
                ? null
                : Arrays.stream(rows).mapToDouble(Example::offset).toArray();
        return new Shard(
                census,
                matrix,
                labels,
                Arrays.stream(weights).allMatch(weight -> weight == 1) ? null : weights,
                offsets);
    }

    private static Matrix dense(Example[] rows, int width) {
        DenseMatrix matrix = new DenseMatrix(rows.length, width);
        double[] spread = new double[width];
        for (int i = 0; i < rows.length; i++) {
            double[] values = rows[i].values();
            if (values.length < width) {
                Arrays.fill(spread, 0);
                for (int entry = 0; entry < values.length; entry++) {
                    spread[rows[i].index(entry)] = values[entry];
                }
            }
            matrix.setRow(i, values.length < width ? spread : values);
        }
        return matrix;
    }

    private static Matrix sparse(Example[] rows, int width, long nonZeros) {
        if (nonZeros > Limits.ARRAY) {
            throw new BadInputException("a partition has 2^31 values or more; use more partitions");
        }
        int[] starts = new int[rows.length + 1];
        int[] indices = new int[(int) nonZeros];
        double[] values = new double[indices.length];
        for (int i = 0, at = 0; i < rows.length; i++) {
            double[] given = rows[i].values();
            for (int entry = 0; entry < given.length; entry++) {
                if (given[entry] != 0) {
                    indices[at] = rows[i].index(entry);
                    values[at++] = given[entry];
                }
            }
            starts[i + 1] = at;
        }
        return new SparseMatrix(width, starts, indices, values);
    }
}
