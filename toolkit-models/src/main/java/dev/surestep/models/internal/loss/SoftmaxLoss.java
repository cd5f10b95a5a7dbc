package dev.surestep.models.internal.loss;

/** Cross-entropy of the softmax, with one score for each class. */
public record SoftmaxLoss(int outputs) implements Loss {
    @Override
    public String name() {
        return "logistic";
    }

    @Override
    public boolean classifies() {
        return true;
    }

    @Override
    public Loss forClasses(int classes) {
        return classes == 2 ? new LogisticLoss() : new SoftmaxLoss(classes);
    }

    @Override
    public Link link() {
        return Link.LOGISTIC;
    }

    @Override
    public Likelihood likelihood() {
        return Likelihood.FIXED_DISPERSION;
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        int right = at + (int) target;
        double top = scores[at];
        for (int c = at + 1; c < at + outputs; c++) {
            top = scores[c] > top ? scores[c] : top;
        }
        double shortfall = top - scores[right];

        // The other classes are summed apart, so that a tiny loss and slope keep their digits.
        for (int c = at; c < at + outputs; c++) {
            slopes[c] = Exponential.of(scores[c] - top);
        }
        double own = slopes[right];
        slopes[right] = 0;
        double others = 0;
        for (int c = at; c < at + outputs; c++) {
            others += slopes[c];
        }
        double sum = own + others;
        double inverse = 1 / sum;
        for (int c = at; c < at + outputs; c++) {
            slopes[c] *= inverse;
        }
        slopes[right] = -others * inverse;
        return shortfall + Math.log(sum) + (others - (sum - own)) * inverse;
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        double miss = Math.abs(slope);
        return Math.max(0, miss * (1 - miss));
    }

    @Override
    public boolean isSoftmax() {
        return true;
    }

    @Override
    public double maxCurvature() {
        return 0.5;
    }

    @Override
    public double leastMiss() {
        return Math.log(2);
    }
}
