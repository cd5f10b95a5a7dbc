package dev.surestep.models.internal.loss;

/** max(0, 1 − y·z)². With more than two classes it is summed over one output for each, against all the others. */
public record SquaredHingeLoss(int outputs) implements ClippedSlope {
    @Override
    public String name() {
        return "squared-hinge";
    }

    @Override
    public boolean classifies() {
        return true;
    }

    @Override
    public Loss forClasses(int classes) {
        return new SquaredHingeLoss(classes == 2 ? 1 : classes);
    }

    @Override
    public double kink(double target, int output) {
        return HingeLoss.sign(target, output, outputs);
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double loss = 0;
        for (int c = 0; c < outputs; c++) {
            double sign = kink(target, c);
            double shortfall = Math.max(0, 1 - sign * scores[at + c]);
            slopes[at + c] = -2 * sign * shortfall;
            loss += shortfall * shortfall;
        }
        return loss;
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        return slope == 0 ? 0 : 2;
    }

    @Override
    public double maxCurvature() {
        return 2;
    }

    @Override
    public double slopeBelow(double target, int output) {
        return kink(target, output) > 0 ? Double.NEGATIVE_INFINITY : 0;
    }

    @Override
    public double slopeAbove(double target, int output) {
        return kink(target, output) > 0 ? 0 : Double.POSITIVE_INFINITY;
    }

    @Override
    public double softness() {
        return 0.5;
    }
}
