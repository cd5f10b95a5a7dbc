package dev.surestep.models.internal.loss;

import dev.surestep.models.Metric;

/** |z − y|. */
record AbsoluteLoss() implements KinkedLoss {
    @Override
    public String name() {
        return "absolute";
    }

    @Override
    public double kink(double target, int output) {
        return target;
    }

    @Override
    public double slopeBelow(double target, int output) {
        return -1;
    }

    @Override
    public double slopeAbove(double target, int output) {
        return 1;
    }

    @Override
    public Metric usualMetric() {
        return Metric.RMSE;
    }
}
