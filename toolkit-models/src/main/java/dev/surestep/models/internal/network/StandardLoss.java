package dev.surestep.models.internal.network;

import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.task.Task;

/**
 * A loss as a network sees it. The network's output s stands for the score shift + scale·s, and the loss is measured in
 * a unit that makes its slopes about 1, so that the same start and steps suit labels of any size.
 */
record StandardLoss(Loss loss, double shift, double scale, double unit) implements Loss {
    static StandardLoss of(Task task, int[] rows) {
        Loss loss = task.loss();
        if (loss.classifies()) {
            return new StandardLoss(loss, 0, 1, 1);
        }
        double[] offsets = task.table().totalOffsets();
        ColumnMoments targets = new ColumnMoments(1);
        for (int row : rows) {
            double target = task.targets()[row] - (offsets == null ? 0 : offsets[row]);
            targets.add(new int[1], new double[] {target}, 1, task.table().weight(row));
        }
        double scale = loss.link() == Link.NONE && targets.deviation(0) > 0 ? targets.deviation(0) : 1;
        double centre = task.typicalScore();
        double[] slopes = {centre - scale, centre + scale};
        loss.evaluate(slopes, 0, loss.link().mean(centre), slopes);
        loss.evaluate(slopes, 1, loss.link().mean(centre), slopes);
        double unit = scale * (slopes[1] - slopes[0]) / 2;
        return new StandardLoss(loss, task.typicalIntercept(), scale, unit > 0 ? unit : 1);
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

    @Override
    public double maxCurvature() {
        return loss.maxCurvature() * scale * scale / unit;
    }
}
