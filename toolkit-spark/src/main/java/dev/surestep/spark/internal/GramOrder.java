package dev.surestep.spark.internal;

import dev.surestep.core.internal.Seeds;
import dev.surestep.models.internal.linear.Rows;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A request for blocks of the Hessian, as {@link Rows.Slopes#grams} takes it, that each partition fills from its rows.
 *
 * @param share the rows to draw for each block, over the rows of the sample
 */
record GramOrder(int[] columns, int[][] blocks, double share, long seed) implements Serializable {
    static double numbers(int columns, int blocks) {
        return blocks * (columns + 1.0) * (columns + 2.0) / 2;
    }

    double numbers() {
        return numbers(columns.length, blocks.length);
    }

    /** Returns each block's triangle and, last, the share of rows that each read: all of them means, which merge. */
    double[][] fill(Rows.Slopes slopes, int partition) {
        double rows = (double) slopes.estimate().count();
        List<Rows.Gram> grams = slopes.grams(columns, blocks, share * rows, Seeds.mix(seed, partition));
        double[][] means = new double[blocks.length + 1][];
        for (int block = 0; block < blocks.length; block++) {
            means[block] = grams.get(block).triangle();
        }
        means[blocks.length] =
                grams.stream().mapToDouble(gram -> gram.rows() / rows).toArray();
        return means;
    }

    /** Returns the blocks of a merged answer. */
    List<Rows.Gram> grams(Answer answer) {
        double[][] means = answer.means();
        return IntStream.range(0, blocks.length)
                .mapToObj(block -> new Rows.Gram(
                        means[block],
                        Math.round(
                                means[blocks.length][block] * answer.estimate().count())))
                .toList();
    }
}
