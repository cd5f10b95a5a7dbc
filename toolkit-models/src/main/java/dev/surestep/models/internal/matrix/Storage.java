package dev.surestep.models.internal.matrix;

import java.io.Serializable;

/**
 * How many values of a row lie in dense blocks and in sparse ones, from which follows what its products cost. Costs are rough
 * nanoseconds. They only choose between algorithms and never depend on a clock, so that a seed always gives the same model.
 *
 * @param dense the values that BLAS reads
 * @param sparse the others, in the mean
 * @param implied values that products never visit, but that must be worked out to write a row down
 */
public record Storage(double dense, double sparse, double implied) implements Serializable {
    /** Single precision pays from this many dense columns on; on fewer, copying the rows takes longer than multiplying them. */
    private static final int LEAST_ROUGH_WIDTH = 32;

    public Storage(double dense, double sparse) {
        this(dense, sparse, 0);
    }

    Storage plus(Storage other) {
        return new Storage(dense + other.dense, sparse + other.sparse, implied + other.implied);
    }

    /** Returns whether BLAS is loaded anyway, so that factorisations may use it too. */
    public boolean usesBlas() {
        return dense > 0;
    }

    /** Returns the cost of a row's forward and backward product. */
    public double productsCost(int outputs) {
        return dense * (0.25 + 0.08 * outputs) + sparse * 1.2 * outputs;
    }

    /** Returns the cost of a row's outer product among some columns; {@code rough} is in single precision. */
    public double outerProductCost(int width, boolean rough) {
        double inBlas = Math.min(width, dense);
        if (implied > 0) {
            double written = Math.min(width, implied + dense);
            return 20 + sparse + written * (5 + written / 8);
        }
        double filled = Math.min(width, sparse);
        return 20 + inBlas * (1.5 + inBlas / (rough ? 150 : 75)) + sparse + filled * (filled + 2 * inBlas) / 3;
    }

    public boolean gainsFromRough(int width) {
        return Math.min(width, dense) >= LEAST_ROUGH_WIDTH;
    }

    /** Returns the cost of the product of two rows, among all pairs. */
    public double rowProductCost() {
        return dense / 150 + sparse / 15 + implied / 4;
    }

    /** Returns the share of the rows below which reading only those is faster, since dense rows must be gathered. */
    public double shareWorthPicking() {
        return dense > sparse ? 0.4 : 0.9;
    }
}
