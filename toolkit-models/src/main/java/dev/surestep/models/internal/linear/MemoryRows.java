package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.models.internal.Moments;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;

/** Rows in this process. Each estimate is one fused pass: a block is scored, and its gradient added, while in cache. */
public final class MemoryRows implements Rows, AutoCloseable {
    private final Examples examples;
    private final Shape shape;
    private final Lanes lanes;
    private final Function<Sample, int[]> picker;
    private double[] rowNorms = {};
    private int[] picked = {};
    private int[] ordered = {};

    public MemoryRows(Examples examples, Loss loss, boolean intercept, Workers workers) {
        this(examples, loss, intercept, workers, new RowPicker(examples.matrix().rows()));
    }

    /** Takes the rows of a sample from {@code picker}, which must give at least one, ascending. */
    public MemoryRows(
            Examples examples, Loss loss, boolean intercept, Workers workers, Function<Sample, int[]> picker) {
        Matrix matrix = examples.matrix();
        this.examples = examples;
        this.shape = new Shape(
                matrix.rows(), matrix.columns(), matrix.entries(), matrix instanceof DenseMatrix, loss, intercept);
        this.lanes = new Lanes(examples, shape, workers);
        this.picker = picker;
    }

    @Override
    public Shape shape() {
        return shape;
    }

    public Examples examples() {
        return examples;
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return forward(x, rowsOf(sample), Lane::applyLoss);
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        int[] rows = rowsOf(sample);
        double[] before = new double[rows.length];
        forward(from, rows, lane -> {
            lane.applyLoss();
            System.arraycopy(lane.losses, 0, before, lane.position(), lane.count());
        });
        return forward(to, rows, lane -> {
            lane.applyLoss();
            for (int i = 0; i < lane.count(); i++) {
                lane.losses[i] -= before[lane.position() + i];
            }
        });
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        return backward(x, rowsOf(sample), true, lane -> {
            lane.forward(x, shape);
            lane.applyLoss();
        });
    }

    @Override
    public Slopes slopes(double[] x, Sample sample) {
        int[] rows = rowsOf(sample);
        double[] slopes = new double[rows.length * shape.outputs()];
        Estimate estimate = backward(x, rows, sample.size() != shape.rows(), lane -> {
            lane.forward(x, shape);
            lane.applyLoss();
            lane.keep(slopes);
        });
        return new MemorySlopes(examples, shape, lanes, rows, slopes, estimate);
    }

    @Override
    public Scores scores(double[] x) {
        int[] rows = ordered.length == shape.rows()
                ? ordered
                : examples.matrix().inFastOrder(RowPicker.range((int) shape.rows()));
        double[] scores = new double[rows.length * shape.outputs()];
        forward(x, rows, lane -> lane.keep(scores));
        return new Scores() {
            @Override
            public double[] alongIntercepts(double[] shift) {
                return interceptSums(rows, lane -> recall(lane, scores, shift));
            }

            @Override
            public Estimate gradient(double[] shift) {
                return backward(x, rows, false, lane -> {
                    lane.select();
                    recall(lane, scores, shift);
                });
            }
        };
    }

    /** A picker returns the same array for the same sample, so its order is worked out once. */
    private int[] rowsOf(Sample sample) {
        int[] rows = picker.apply(sample);
        if (rows != picked) {
            picked = rows;
            ordered = examples.matrix().inFastOrder(rows);
        }
        return ordered;
    }

    private static void recall(Lane lane, double[] scores, double[] shift) {
        lane.recall(scores);
        lane.shift(shift, 0);
        lane.applyLoss();
    }

    /** Scores each block, lets {@code toLosses} fill the lane's losses, and returns their moments. */
    private Estimate forward(double[] x, int[] rows, Consumer<Lane> toLosses) {
        Estimate[] parts = new Estimate[lanes.chunks(rows.length)];
        lanes.run(rows.length, parts.length, (lane, chunk, begin, end) -> {
            Moments moments = new Moments();
            lane.products.setWeights(x);
            lane.forBlocks(rows, begin, end, () -> {
                lane.forward(x, shape);
                toLosses.accept(lane);
                moments.add(lane.losses, lane.count());
            });
            parts[chunk] = moments.estimate();
        });
        return merged(parts);
    }

    /** Lets {@code toSlopes} select each block and fill the lane's losses and slopes, and adds up the gradient. */
    private Estimate backward(double[] x, int[] rows, boolean withVariance, Consumer<Lane> toSlopes) {
        if (withVariance && rowNorms.length == 0) {
            rowNorms = new double[(int) shape.rows()];
        }
        Estimate[] parts = new Estimate[lanes.chunks(rows.length)];
        double[] squaredNorms = new double[parts.length];
        lanes.run(rows.length, parts.length, (lane, chunk, begin, end) -> {
            Moments moments = new Moments();
            double[] sum = lanes.sum(chunk, shape.dimension());
            lane.products.setWeights(x);
            lane.forBlocks(rows, begin, end, () -> {
                toSlopes.accept(lane);
                moments.add(lane.losses, lane.count());
                lane.weighSlopes();
                lane.products.addGradient(lane.scores, sum);
                if (shape.intercept()) {
                    lane.addSlopes(sum, shape.weights());
                }
                if (withVariance) {
                    squaredNorms[chunk] += lane.squaredGradients(rowNorms, shape.intercept());
                }
            });
            lane.products.flush(sum);
            parts[chunk] = moments.estimate();
        });
        Estimate values = merged(parts);
        double[] gradient = lanes.mean(parts.length, shape.dimension(), rows.length);
        double variance =
                withVariance ? Moments.variance(Arrays.stream(squaredNorms).sum(), gradient, rows.length) : 0;
        return new Estimate(rows.length, values.value(), values.valueVariance(), gradient, variance);
    }

    private double[] interceptSums(int[] rows, Consumer<Lane> toSlopes) {
        int outputs = shape.outputs();
        int length = 1 + outputs + outputs * (outputs + 1) / 2;
        int chunks = Lanes.chunks(rows.length, 12.0 * rows.length * outputs, length);
        lanes.run(rows.length, chunks, (lane, chunk, begin, end) -> {
            double[] sum = lanes.sum(chunk, length);
            lane.forBlocks(rows, begin, end, () -> {
                toSlopes.accept(lane);
                for (int i = 0; i < lane.count(); i++) {
                    sum[0] += lane.losses[i];
                }
                for (int a = 0, at = 1 + outputs; a < outputs; a++) {
                    for (int b = 0; b <= a; b++) {
                        sum[at++] += curvatureSum(lane, a, b);
                    }
                }
                lane.weighSlopes();
                lane.addSlopes(sum, 1);
            });
        });
        return lanes.mean(chunks, length, rows.length);
    }

    private double curvatureSum(Lane lane, int a, int b) {
        Loss loss = shape.loss();
        double sum = 0;
        for (int i = 0; i < lane.count(); i++) {
            int row = lane.row(i);
            sum += examples.weight(row)
                    * loss.curvature(lane.scores, i * loss.outputs(), examples.targets()[row], a, b);
        }
        return sum;
    }

    private static Estimate merged(Estimate[] parts) {
        Estimate all = parts[0];
        for (int chunk = 1; chunk < parts.length; chunk++) {
            all = all.merge(parts[chunk]);
        }
        return all;
    }

    @Override
    public void close() {
        lanes.close();
    }
}
