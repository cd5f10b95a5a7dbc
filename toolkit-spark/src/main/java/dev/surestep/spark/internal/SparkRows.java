package dev.surestep.spark.internal;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.structure.Trait;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rows on a cluster. Each request is one job, in which every partition serves its share as rows in memory. */
record SparkRows(Jobs jobs, Layout layout) implements Rows {
    /** In the nanoseconds of {@link Shape#rowCost}: what a task costs even if it does nothing. */
    private static final double TASK_COST = 1e7;

    /** A Hessian up to these sizes costs less to bring with every gradient than to fetch in jobs of its own. */
    private static final double MOST_BROUGHT_NUMBERS = 120_000;

    private static final int MOST_BROUGHT_OUTPUTS = 10;
    private static final int LEAST_ROWS_PER_COLUMN = 32;

    @Override
    public Shape shape() {
        return layout.shape();
    }

    @Override
    public Map<Trait, String> traits() {
        return Map.of(Trait.DISTRIBUTED, "rows in Spark");
    }

    @Override
    public long leastSample() {
        return (long) (jobCost() / shape().rowCost());
    }

    private double jobCost() {
        return TASK_COST * layout.partitions();
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return run(sample, 1, (rows, part, partition) -> Answer.of(rows.value(x, part)))
                .estimate();
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        return run(sample, x.length, (rows, part, partition) -> Answer.of(rows.gradient(x, part)))
                .estimate();
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        return run(sample, 1, (rows, part, partition) -> Answer.of(rows.change(from, to, part)))
                .estimate();
    }

    @Override
    public Slopes slopes(double[] x, Sample sample) {
        GramOrder order = smallHessian(sample);
        Answer answer = run(sample, x.length + (order == null ? 0 : order.numbers()), (rows, part, partition) -> {
            Slopes slopes = rows.slopes(x, part);
            return order == null
                    ? Answer.of(slopes.estimate())
                    : new Answer(slopes.estimate(), order.fill(slopes, partition));
        });
        return new SparkSlopes(this, x.clone(), sample, answer, order);
    }

    /** Orders the whole Hessian if it is small, on the rows that the job's overhead and half a pass would pay for. */
    private @Nullable GramOrder smallHessian(Sample sample) {
        Shape shape = shape();
        int outputs = shape.outputs();
        if (outputs > MOST_BROUGHT_OUTPUTS) {
            return null;
        }
        // A softmax's blocks on the diagonal follow from the others.
        List<int[]> blocks = new ArrayList<>(outputs == 1 ? List.of(new int[] {0, 0}) : List.of());
        for (int a = 0; a < outputs; a++) {
            for (int b = 0; b < a; b++) {
                blocks.add(new int[] {a, b});
            }
        }
        if (GramOrder.numbers(shape.columns(), blocks.size()) > MOST_BROUGHT_NUMBERS) {
            return null;
        }
        int width = shape.columns() + 1;
        double budget = jobCost() + sample.size() * shape.rowCost() / 2;
        double wanted =
                Math.max(LEAST_ROWS_PER_COLUMN * width, budget / (blocks.size() * shape.outerProductCost(width)));
        return new GramOrder(
                RowPicker.range(shape.columns()), blocks.toArray(int[][]::new), wanted / sample.size(), sample.seed());
    }

    /** No block keeps its scores, because it may be lost at any time: each of these jobs works them out again. */
    @Override
    public Scores scores(double[] point) {
        double[] x = point.clone();
        Sample all = Sample.all(shape().rows());
        return new Scores() {
            @Override
            public double[] alongIntercepts(double[] shift) {
                return run(all, (double) shift.length * shift.length, interceptSums(x, shift))
                        .means()[0];
            }

            @Override
            public Estimate gradient(double[] shift) {
                double[] shifted = x.clone();
                for (int c = 0; c < shape().intercepts(); c++) {
                    shifted[shape().weights() + c] += shift[c];
                }
                return SparkRows.this.gradient(shifted, all);
            }
        };
    }

    private static Question interceptSums(double[] x, double[] shift) {
        return (rows, part, partition) ->
                Answer.ofMeans(rows.shape().rows(), rows.scores(x).alongIntercepts(shift));
    }

    Answer run(Sample sample, double numbers, Question question) {
        return jobs.run(layout, sample, numbers, question);
    }
}
