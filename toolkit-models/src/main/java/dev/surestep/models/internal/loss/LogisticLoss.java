package dev.surestep.models.internal.loss;

/**
 * log(1 + e^(−y·z)) for two classes, of which the second has y = 1.
 *
 * <p>On narrow data the library's exp and log would take most of a pass, so both are replaced by one table of the loss
 * and a short series around the nearest entry. The relative error is a few units in the last place.
 */
public record LogisticLoss() implements Loss {
    private static final int NODES_PER_UNIT = 32;
    /** Beyond this margin, 1 + e^(−margin) rounds to 1. */
    private static final int TABLE_END = 38;
    /** For each node a: log(1 + e^(−a)), then 1 / (1 + e^a). */
    private static final double[] TABLE = table();
    /** Adding this rounds a number to a whole one, which then stands in the low bits. */
    private static final double ROUNDER = 0x1.8p52;

    private static double[] table() {
        double[] table = new double[2 * (NODES_PER_UNIT * TABLE_END + 1)];
        for (int at = 0; at < table.length; at += 2) {
            double small = StrictMath.exp(-at / (2.0 * NODES_PER_UNIT));
            table[at] = StrictMath.log1p(small);
            table[at + 1] = small / (1 + small);
        }
        return table;
    }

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
        double sign = 2 * target - 1;
        double margin = sign * scores[at];
        double size = Math.abs(margin);
        if (!(size < TABLE_END)) {
            double small = StrictMath.exp(-size);
            slopes[at] = margin > 0 ? -sign * small : -sign;
            return margin > 0 ? small : size;
        }
        double rounded = size * NODES_PER_UNIT + ROUNDER;
        int node = 2 * (int) Double.doubleToRawLongBits(rounded);
        double nodeMiss = TABLE[node + 1];
        double growth = expm1((rounded - ROUNDER) * (1.0 / NODES_PER_UNIT) - size);
        double ratio = nodeMiss * growth;
        double miss = (nodeMiss + ratio) / (1 + ratio);
        // 1 for a row on the wrong side and 0 otherwise, without a branch that the processor would mispredict.
        double wrong = 0.5 - Math.copySign(0.5, margin);
        slopes[at] = -sign * (miss + wrong * (1 - 2 * miss));
        return TABLE[node] + log1p(ratio) + wrong * size;
    }

    /** e^x − 1 for |x| ≤ 1/64. */
    private static double expm1(double x) {
        double square = x * x;
        return x
                + square * ((1.0 / 2 + x * (1.0 / 6)) + square * ((1.0 / 24 + x * (1.0 / 120)) + square * (1.0 / 720)));
    }

    /** log(1 + x) for |x| ≤ 1/127. */
    private static double log1p(double x) {
        double square = x * x;
        return x + square * ((x * (1.0 / 3) - 1.0 / 2) + square * ((x * (1.0 / 5) - 1.0 / 4) - square * (1.0 / 6)));
    }

    @Override
    public void slopes(double[] scores, double target, double[] slopes) {
        double sign = 2 * target - 1;
        slopes[0] = -sign / (1 + Math.exp(sign * scores[0]));
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        double miss = Math.abs(slope);
        return miss * (1 - miss);
    }

    @Override
    public double maxCurvature() {
        return 0.25;
    }

    @Override
    public double leastMiss() {
        return Math.log(2);
    }
}
