package dev.surestep.models.internal.network;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.ColumnMoments;
import dev.surestep.models.internal.task.Release;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * A loss as a network sees it. The network's output s stands for the score shift + scale·s, and the loss is measured in
 * a unit that makes its slopes about 1, so that the same start and steps suit labels of any size.
 *
 * @param loss the loss in the units of the data
 * @param shift the score at the output 0
 * @param scale the score's change for each unit of the output
 * @param unit what the loss is divided by
 * @param reach how far from the shift a label is taken to be at most, when labels are summed up; may be infinite
 */
record StandardLoss(Loss loss, double shift, double scale, double unit, double reach) implements Loss {
    /** Labels further from the median than this many typical distances are outliers. */
    private static final double OUTLYING = 20;

    static StandardLoss of(Task task, int[] rows, Release release) {
        Loss loss = task.loss();
        if (loss.classifies()) {
            return new StandardLoss(loss, 0, 1, 1, Double.POSITIVE_INFINITY);
        }
        double[] offsets = task.table().totalOffsets();
        double[] labels = Arrays.stream(rows)
                .mapToDouble(row -> task.targets()[row] - (offsets == null ? 0 : offsets[row]))
                .toArray();
        // Under the squared loss outliers do decide the fit, so they may decide its scale.
        boolean isRobust = release == Release.CURRENT && loss.link() == Link.NONE && !loss.isQuadratic();
        double median = isRobust ? median(Arrays.stream(labels)) : 0;
        double reach = isRobust
                ? OUTLYING
                        * median(Arrays.stream(labels)
                                .map(label -> Math.abs(label - median))
                                .filter(distance -> distance > 0))
                : Double.POSITIVE_INFINITY;
        ColumnMoments targets = new ColumnMoments(1);
        for (int i = 0; i < rows.length; i++) {
            double target = Math.max(median - reach, Math.min(median + reach, labels[i]));
            targets.add(new int[1], new double[] {target}, 1, task.table().weight(rows[i]));
        }
        double scale = loss.link() == Link.NONE && targets.deviation(0) > 0 ? targets.deviation(0) : 1;
        double centre = isRobust ? targets.mean(0) : task.typicalScore();
        double[] slopes = {centre - scale, centre + scale};
        loss.evaluate(slopes, 0, loss.link().mean(centre), slopes);
        loss.evaluate(slopes, 1, loss.link().mean(centre), slopes);
        double unit = scale * (slopes[1] - slopes[0]) / 2;
        return new StandardLoss(loss, isRobust ? centre : task.typicalIntercept(), scale, unit > 0 ? unit : 1, reach);
    }

    private static double median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return sorted.length == 0 ? 0 : sorted[sorted.length / 2];
    }

    /** Returns by how much a row's loss at the output 0 is larger than if its label were no outlier. */
    double excess(double target, double offset) {
        double centre = shift + scale * offset;
        double near = Math.max(centre - reach, Math.min(centre + reach, target));
        return near == target
                ? 0
                : evaluate(new double[] {offset}, 0, target, new double[1])
                        - evaluate(new double[] {offset}, 0, near, new double[1]);
    }

    @Override
    public String name() {
        return loss.name();
    }

    @Override
    public int outputs() {
        return loss.outputs();
    }

    @Override
    public boolean isSoftmax() {
        return loss.isSoftmax();
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        for (int c = at; c < at + outputs(); c++) {
            slopes[c] = shift + scale * scores[c];
        }
        double value = loss.evaluate(slopes, at, target, slopes);
        for (int c = at; c < at + outputs(); c++) {
            slopes[c] *= scale / unit;
        }
        return value / unit;
    }

    /**
     * Replaces a row's slopes by a root of the loss's curvature times random signs. A loss with straight pieces counts as
     * curved like the squared loss, since a step moves its rows across them.
     */
    void drawRootOfCurvature(double[] scores, double target, long seed, double[] slopes) {
        if (isSoftmax()) {
            slopes[(int) target] += 1;
            double[] probabilities = slopes.clone();
            Arrays.setAll(slopes, c -> sign(seed, c) * Math.sqrt(Math.max(0, probabilities[c])));
            Vectors.add(slopes, -Vectors.sum(slopes), probabilities);
            return;
        }
        for (int c = 0; c < slopes.length; c++) {
            double curvature = loss.link() == Link.NONE
                    ? 1
                    : loss.expectedCurvature(shift + scores[c], slopes[c] * unit, target, c) / unit;
            slopes[c] = sign(seed, c) * Math.sqrt(curvature);
        }
    }

    private static double sign(long seed, int output) {
        return Seeds.mix(seed, output) < 0 ? -1 : 1;
    }

    @Override
    public double maxCurvature() {
        return loss.maxCurvature() * scale * scale / unit;
    }
}
