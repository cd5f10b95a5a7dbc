package dev.surestep.models.internal.linear.partitions;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Seeds;
import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Gram;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.Triangles;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The loss around one point, for rows in partitions. None keeps its scores, since it may be lost or there may be no room, so
 * each request is a job that works them out again. A small Hessian comes with the gradient.
 *
 * @param answer the estimate, then as means the sizes and the blocks of {@code brought}
 * @param brought the order for all columns that the answer filled, if there was one
 */
record PartitionedExpansion(
        PartitionedRows source,
        double[] x,
        Sample sample,
        Answer answer,
        @Nullable GramOrder brought) implements Expansion {
    /** A Hessian up to these sizes costs less to bring with every gradient than to fetch in jobs of its own. */
    private static final double MOST_BROUGHT_NUMBERS = 120_000;

    private static final int MOST_BROUGHT_OUTPUTS = 10;
    private static final int LEAST_ROWS_PER_COLUMN = 32;

    /** Something that each partition's expansion gives as means over its rows. */
    @FunctionalInterface
    private interface Request extends Serializable {
        double[][] of(Expansion expansion, int partition);
    }

    static PartitionedExpansion at(PartitionedRows source, double[] x, Sample sample) {
        GramOrder order = smallHessian(source.shape(), sample);
        double numbers = x.length + (order == null ? 0 : (double) order.length() * order.blocks().length);
        Answer answer = source.run(sample, numbers, (rows, part, partition) -> {
            Expansion expansion = rows.expand(x, part);
            List<double[]> means = new ArrayList<>();
            means.add(expansion.sizes().toArray());
            if (order != null) {
                Collections.addAll(means, fill(order, expansion, partition));
            }
            return new Answer(expansion.estimate(), means.toArray(new double[0][]), 0);
        });
        return new PartitionedExpansion(source, x, sample, answer, order);
    }

    /** Orders the whole Hessian if it is small, on the rows that the job's overhead and a pass would pay for. */
    private static @Nullable GramOrder smallHessian(Shape shape, Sample sample) {
        int width = shape.columns() + 1;
        if (shape.outputs() > MOST_BROUGHT_OUTPUTS || !shape.loss().isSmooth()) {
            return null;
        }
        int[][] blocks = GramOrder.wholeHessian(shape.loss());
        if (blocks.length * (width + 1.0) * width / 2 > MOST_BROUGHT_NUMBERS) {
            return null;
        }
        double budget = Rows.JOB_COST + sample.size() * shape.rowCost();
        double affordable = budget / (blocks.length * shape.outerProductCost(width, GramOrder.Precision.DOUBLE));
        double share = Math.max(LEAST_ROWS_PER_COLUMN * width, affordable) / sample.size();
        int[] columns = RowPicker.range(shape.columns());
        return new GramOrder(
                columns,
                blocks,
                share < 1 ? share : Double.POSITIVE_INFINITY,
                share < 1 ? GramOrder.Leverage.OF_CURVATURE : GramOrder.Leverage.NONE,
                GramOrder.Precision.DOUBLE,
                0,
                sample.seed());
    }

    /** Returns each block's triangle and, last, the share of rows that each read. */
    private static double[][] fill(GramOrder order, Expansion expansion, int partition) {
        long seed = Seeds.mix(order.seed(), partition);
        List<Gram> grams = expansion.grams(new GramOrder(
                order.columns(),
                order.blocks(),
                order.share(),
                order.leverage(),
                order.precision(),
                order.damping(),
                seed));
        double[][] means = new double[grams.size() + 1][grams.size()];
        for (int block = 0; block < grams.size(); block++) {
            means[block] = grams.get(block).triangle();
            means[grams.size()][block] =
                    (double) grams.get(block).rows() / expansion.estimate().count();
        }
        return means;
    }

    private double[][] ask(double numbers, int roots, Request request) {
        double[] point = x;
        return source.run(sample, numbers, (rows, part, partition) -> {
                    Expansion expansion = rows.expand(point, part);
                    return new Answer(
                            Estimate.ofValue(expansion.estimate().count(), 0, 0),
                            request.of(expansion, partition),
                            roots);
                })
                .means();
    }

    @Override
    public Estimate estimate() {
        return answer.estimate();
    }

    @Override
    public Sizes sizes() {
        return Sizes.of(answer.means()[0]);
    }

    @Override
    public List<Gram> grams(GramOrder order) {
        int blocks = order.blocks().length;
        boolean rotates = order.precision() == GramOrder.Precision.QR;
        boolean isBrought = brought != null
                && !rotates
                && order.damping() == 0
                && order.share() <= 2 * brought.share()
                && (Arrays.deepEquals(order.blocks(), brought.blocks())
                        || source.shape().outputs() == 1);
        double[][] means = isBrought
                ? Arrays.copyOfRange(answer.means(), 1, blocks + 2)
                : ask(
                        (double) blocks * order.length(),
                        rotates ? blocks : 0,
                        (expansion, partition) -> fill(order, expansion, partition));
        List<Gram> grams = new ArrayList<>();
        for (int block = 0; block < blocks; block++) {
            double[] triangle = isBrought ? narrowed(means[block], order.columns()) : means[block];
            grams.add(new Gram(triangle, null, Math.round(means[blocks][block] * sample.size())));
        }
        return grams;
    }

    /** Cuts a triangle over all columns and the constant down to some columns and the constant. */
    private double[] narrowed(double[] whole, int[] columns) {
        int[] kept = Arrays.copyOf(columns, columns.length + 1);
        kept[columns.length] = source.shape().columns();
        return Triangles.among(whole, kept);
    }

    @Override
    public double[] times(double[] vector, double @Nullable [] unused) {
        return ask(vector.length, 0, (expansion, partition) -> new double[][] {expansion.times(vector, null)})[0];
    }

    @Override
    public double[][] curvatureMoments() {
        return ask(2.0 * x.length, 0, (expansion, partition) -> expansion.curvatureMoments());
    }

    @Override
    public double[] squaredGradients() {
        return ask(x.length, 0, (expansion, partition) -> new double[][] {expansion.squaredGradients()})[0];
    }

    @Override
    public Line along(double[] direction, double @Nullable [] unused) {
        return size -> ask(3, 0, (expansion, partition) ->
                new double[][] {expansion.along(direction, null).at(size)})[0];
    }

    @Override
    public double[] farAlong(double[] direction) {
        return ask(2, 0, (expansion, partition) -> new double[][] {expansion.farAlong(direction)})[0];
    }

    /** Each job brings the gradient's change with the sums, in case they are the last. */
    @Override
    public Correction corrected(double[] step, @Nullable Draw unused) {
        return new Correction() {
            private double[] change = {};

            @Override
            public double[][] sums(double[] shift) {
                double[][] means =
                        ask(step.length + (double) shift.length * shift.length, 0, correcting(step, shift.clone()));
                change = means[3];
                return means;
            }

            @Override
            public double[] gradientChange() {
                return change;
            }
        };
    }

    private static Request correcting(double[] step, double[] shift) {
        return (expansion, partition) -> {
            Correction correction = expansion.corrected(step, null);
            double[][] means = Arrays.copyOf(correction.sums(shift), 4);
            means[3] = correction.gradientChange();
            return means;
        };
    }
}
