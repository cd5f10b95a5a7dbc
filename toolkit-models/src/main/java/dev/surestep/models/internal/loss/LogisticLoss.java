package dev.surestep.models.internal.loss;

/** log(1 + e^(−y·z)) for two classes, of which the second has y = 1. */
public record LogisticLoss() implements Loss {
    @Override
    public String name() {
        return "logistic";
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double sign = 2 * target - 1;
        double margin = sign * scores[at];
        double small = Math.exp(-Math.abs(margin));
        double sum = 1 + small;
        double inverse = 1 / sum;
        slopes[at] = -sign * inverse * (margin > 0 ? small : 1);
        // Math.log1p is several times slower; the second term restores what rounding the sum lost.
        return Math.log(sum) + (small - (sum - 1)) * inverse + Math.max(-margin, 0);
    }

    @Override
    public double curvature(double[] slopes, int at, double target, int a, int b) {
        double miss = Math.abs(slopes[at]);
        return miss * (1 - miss);
    }

    @Override
    public double maxCurvature() {
        return 0.25;
    }
}
