package dev.surestep.spark.internal;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.models.internal.linear.Rows;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Second derivatives of rows on a cluster. A small Hessian came with the gradient; anything else takes a job, which
 * works out the slopes again.
 *
 * @param brought the order for all columns that {@code answer} filled, if there was one
 */
record SparkSlopes(
        SparkRows source,
        double[] x,
        Sample sample,
        Answer answer,
        @Nullable GramOrder brought) implements Rows.Slopes {
    @Override
    public Estimate estimate() {
        return answer.estimate();
    }

    @Override
    public boolean hasHessian() {
        return brought != null;
    }

    @Override
    public List<Rows.Gram> grams(int[] columns, int[][] blocks, double rowsWanted, long seed) {
        if (brought != null && Arrays.deepEquals(blocks, brought.blocks())) {
            return brought.grams(answer).stream()
                    .map(gram -> narrowed(gram, columns))
                    .toList();
        }
        GramOrder order = new GramOrder(columns, blocks, rowsWanted / sample.size(), seed);
        double[] at = x;
        return order.grams(source.run(sample, order.numbers(), (rows, part, partition) -> {
            Rows.Slopes slopes = rows.slopes(at, part);
            return Answer.ofMeans(slopes.estimate().count(), order.fill(slopes, partition));
        }));
    }

    /** Cuts a triangle over all columns and the constant down to some columns and the constant. */
    private Rows.Gram narrowed(Rows.Gram whole, int[] columns) {
        int[] kept = Arrays.copyOf(columns, columns.length + 1);
        kept[columns.length] = source.shape().columns();
        double[] triangle = new double[kept.length * (kept.length + 1) / 2];
        for (int i = 0, at = 0; i < kept.length; i++) {
            for (int j = 0; j <= i; j++) {
                triangle[at++] = whole.triangle()[kept[i] * (kept[i] + 1) / 2 + kept[j]];
            }
        }
        return new Rows.Gram(triangle, whole.rows());
    }

    @Override
    public double[] diagonal() {
        double[] at = x;
        return source.run(sample, at.length, (rows, part, partition) -> {
                    Rows.Slopes slopes = rows.slopes(at, part);
                    return Answer.ofMeans(slopes.estimate().count(), slopes.diagonal());
                })
                .means()[0];
    }
}
