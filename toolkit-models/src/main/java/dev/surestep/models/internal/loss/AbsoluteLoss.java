package dev.surestep.models.internal.loss;

/** |z − y|. */
record AbsoluteLoss() implements Loss {
    @Override
    public String name() {
        return "absolute";
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double error = scores[at] - target;
        slopes[at] = Math.signum(error);
        return Math.abs(error);
    }

    @Override
    public double maxCurvature() {
        return Double.POSITIVE_INFINITY;
    }
}
