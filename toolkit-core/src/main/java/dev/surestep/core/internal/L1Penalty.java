package dev.surestep.core.internal;

/** An L1 penalty on all entries but the last {@code exempt}, which are a linear model's intercepts. */
public record L1Penalty(double strength, int exempt) implements Shrinkage {
    /** Moves {@code value} towards zero by {@code amount}, stopping at zero. */
    public static double shrink(double value, double amount) {
        return Math.abs(value) <= amount ? 0 : value - Math.copySign(amount, value);
    }

    @Override
    public double strengthAt(int entry, int dimension) {
        return entry < dimension - exempt ? strength : 0;
    }

    @Override
    public double value(double[] x) {
        double sum = 0;
        for (int j = 0; j < x.length - exempt; j++) {
            sum += Math.abs(x[j]);
        }
        return strength * sum;
    }

    @Override
    public void apply(double[] x, double stepSize) {
        for (int j = 0; j < x.length - exempt; j++) {
            x[j] = shrink(x[j], stepSize * strength);
        }
    }
}
