package dev.surestep.core;

import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.RandomOrder;
import dev.surestep.core.internal.Seeds;
import java.io.Serializable;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Which rows to evaluate: the positions {@code from} (included) to {@code to} (excluded) of the random order that
 * {@code seed} picks. Samples with one seed and disjoint ranges share no row, so a batch grows without repeating work.
 *
 * @param seed picks the order
 * @param from the first position
 * @param to one past the last position
 */
public record Sample(long seed, long from, long to) implements Serializable {
    /** Checks that the range holds a row. */
    public Sample {
        if (from < 0 || to <= from) {
            throw new BadInputException("a sample needs 0 <= from < to, but has from " + from + " and to " + to);
        }
    }

    /** Returns the sample that holds each of {@code rows} rows. */
    public static Sample all(long rows) {
        return new Sample(0, 0, rows);
    }

    // A record's own equals takes tens of milliseconds to link, which the first fit of a process would pay.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Sample sample && seed == sample.seed && from == sample.from && to == sample.to;
    }

    @Override
    public int hashCode() {
        return Objects.hash(seed, from, to);
    }

    /** Returns the number of rows in the sample. */
    public long size() {
        return to - from;
    }

    /**
     * Returns the sampled rows of an objective with {@code rows} rows. On a stream, where {@code rows} is {@link
     * Objective#ENDLESS}, each number is the seed of one draw.
     *
     * @throws BadInputException if the sample reaches past the last row
     */
    public LongStream rowsOf(long rows) {
        Checks.within(this, rows);
        LongStream positions = LongStream.range(from, to);
        if (rows == Objective.ENDLESS) {
            return positions.map(position -> Seeds.mix(seed, position));
        }
        return size() == rows ? positions : positions.map(new RandomOrder(seed, rows)::row);
    }
}
