package dev.surestep.models.internal.linear;

/**
 * Estimates one block of the Hessian from some of the rows at a range of positions. A row is taken with a probability in
 * proportion to its curvature, capped at 1, and its factor is divided by that probability.
 */
final class Draw {
    /** The summed curvature of the range. */
    final double total;

    private final int[] rows;
    private final int begin;
    private final double[] factors;

    Draw(MemorySlopes slopes, int[] block, int begin, int end) {
        this.rows = slopes.rows();
        this.begin = begin;
        factors = new double[end - begin];
        double sum = 0;
        for (int i = 0; i < factors.length; i++) {
            factors[i] = Math.abs(slopes.curvature(begin + i, block[0], block[1]));
            sum += factors[i];
        }
        total = sum;
    }

    /**
     * Draws, adds the outer products to a triangle, and returns the number of rows drawn. It can be called once.
     *
     * @param unit the curvature from which a row is certain to be taken
     * @param offset a random number from [0, 1), the only one that systematic sampling needs
     */
    int addTo(double[] triangle, Lane lane, int[] columns, double unit, double offset) {
        if (!(unit > Double.MIN_NORMAL)) {
            return 0;
        }
        int[] drawn = new int[factors.length];
        int count = select(drawn, unit, offset);
        lane.products.addGram(drawn, factors, 0, count, columns, triangle);
        return count;
    }

    /** The count is the whole part of the running sum of probabilities, so no branch depends on chance. */
    private int select(int[] drawn, double unit, double offset) {
        double perUnit = 1 / unit;
        double expected = offset;
        for (int i = 0; i < factors.length; i++) {
            int count = Math.min(i, (int) expected);
            double factor = factors[i];
            drawn[count] = rows[begin + i];
            factors[count] = Math.max(factor, unit);
            expected += Math.min(factor * perUnit, 1);
        }
        return Math.min(factors.length, (int) expected);
    }
}
