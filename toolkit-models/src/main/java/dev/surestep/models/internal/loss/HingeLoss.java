package dev.surestep.models.internal.loss;

/** max(0, 1 − y·z). With more than two classes it is summed over one output for each, against all the others. */
record HingeLoss(int outputs) implements Loss {
    @Override
    public String name() {
        return "hinge";
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double loss = 0;
        for (int c = 0; c < outputs; c++) {
            double sign = target == (outputs == 1 ? 1 : c) ? 1 : -1;
            double shortfall = 1 - sign * scores[at + c];
            slopes[at + c] = shortfall > 0 ? -sign : 0;
            loss += Math.max(0, shortfall);
        }
        return loss;
    }

    @Override
    public double maxCurvature() {
        return Double.POSITIVE_INFINITY;
    }
}
