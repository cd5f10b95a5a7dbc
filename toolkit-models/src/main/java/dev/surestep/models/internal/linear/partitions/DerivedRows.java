package dev.surestep.models.internal.linear.partitions;

import dev.surestep.core.Sample;
import dev.surestep.models.internal.linear.Centre;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Matrix;
import java.io.Serializable;
import java.util.Objects;
import java.util.function.UnaryOperator;

/**
 * Rows in partitions, under columns that are made from theirs. Each job makes them anew, so they take no room in a cache.
 *
 * @param plain the rows as they are
 * @param columns makes the columns of some rows
 * @param shape the sizes with those columns
 * @param largest a bound on their values
 */
public record DerivedRows(PartitionedRows plain, Derivation columns, Shape shape, double largest)
        implements PartitionedRows {
    /** The way from a matrix to another of the same rows. */
    @FunctionalInterface
    public interface Derivation extends UnaryOperator<Matrix>, Serializable {}

    /** Learns the sizes from the derived columns of a sample. */
    public static DerivedRows of(PartitionedRows plain, Derivation columns, Matrix sample) {
        Matrix derived = columns.apply(sample);
        Shape own = plain.shape();
        return new DerivedRows(
                plain,
                columns,
                new Shape(
                        own.rows(),
                        derived.columns(),
                        (long) ((double) derived.entries() / derived.rows() * (double) own.rows()),
                        derived.storage(),
                        own.loss(),
                        own.intercept()),
                Math.max(derived.largest(), plain.largest()));
    }

    @Override
    public Answer run(Sample sample, double numbers, Question question) {
        Derivation shipped = columns;
        return plain.run(sample, numbers, (rows, part, partition) -> {
            try (MemoryRows derived = Objects.requireNonNull(rows.local()).withColumns(shipped)) {
                return question.ask(derived, part, partition);
            }
        });
    }

    @Override
    public Centre centre() {
        return Centre.NONE;
    }

    @Override
    public double leastWeight() {
        return plain.leastWeight();
    }

    @Override
    public boolean hasOffsets() {
        return plain.hasOffsets();
    }

    @Override
    public long leastSample() {
        return plain.leastSample();
    }
}
