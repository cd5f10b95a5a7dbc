package dev.surestep.models.internal.additive;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Components that share a strength. A priori their coefficients are independent and normal, and one that is the product of vectors i and
 * j has a variance in proportion to sᵢ^a·tⱼ^b, where s and t are the vectors' variances in their spectra. The exponents are the
 * smoothness: 0 is white noise, 1 a random walk, and 2 about a cubic spline. The penalty is the inverse of that variance.
 */
final class Group {
    private static final double SMOOTHEST = 2.5;

    /** The precision with which an exponent is drawn to 1, beside that of one well-known coefficient. */
    private static final double PULL = 1;

    /** One update moves an exponent by this much at the most. */
    private static final double MOST_STEP = 0.25;

    /** Groups of one kind are taken to be of a like size, until their own rows show otherwise. */
    enum Kind {
        LINE,
        CURVE,
        LEVELS,
        WORDS,
        PAIR
    }

    final Kind kind;

    /** Where its vectors begin among those of its term. */
    final int offset;

    private final double[][] shapes;
    private final double[] exponents = {1, 1};

    /** The variance of the group's part in the score; for levels and words, that of each coefficient. */
    final Variance variance = new Variance();

    /** The components in use, each as {@code i * t.length + j}, and the coefficients of all, for each output. */
    int[] cells;

    final double[] coefficients;

    /** The effective degrees of freedom, for one output. */
    double freedom = 1;

    /** By how much each further row raises its {@link #designEffect}. */
    double dependence;

    /** How much of the loss it explains, roughly. */
    double effect;

    Group(Kind kind, int offset, double[] down, double[] across, int outputs) {
        this.kind = kind;
        this.offset = offset;
        shapes = new double[][] {down, across};
        cells = RowPicker.range(down.length * across.length);
        coefficients = new double[cells.length * outputs];
    }

    /** Returns a group of components that all have the same variance. */
    static Group even(Kind kind, int offset, int count, int outputs) {
        return new Group(kind, offset, new double[1], new double[count], outputs);
    }

    /** Returns how many times as noisy as independent ones so many rows are for it; see {@link Dependence}. */
    double designEffect(double rows) {
        return 1 + dependence * rows;
    }

    boolean isShaped() {
        return kind == Kind.CURVE || kind == Kind.PAIR;
    }

    void setSmoothness(double exponent) {
        Arrays.fill(exponents, exponent);
    }

    /** Returns the prior variance of every component, in use or not. */
    double[] variances() {
        double[] down = shares(0);
        double[] across = shares(1);
        double[] variances = new double[down.length * across.length];
        Arrays.setAll(variances, cell -> variance.value * down[cell / across.length] * across[cell % across.length]);
        return variances;
    }

    private double[] shares(int axis) {
        double[] shares = new double[shapes[axis].length];
        Arrays.setAll(shares, i -> Math.exp(exponents[axis] * shapes[axis][i]));
        Vectors.scale(shares, isShaped() ? 1 / Vectors.sum(shares) : 1);
        return shares;
    }

    /** Puts to use the components whose variance reaches a bar, and at least the largest. */
    void activate(double bar) {
        if (isShaped()) {
            double[] variances = variances();
            double least = Math.min(bar, Vectors.largest(variances, variances.length));
            cells = IntStream.range(0, variances.length)
                    .filter(cell -> variances[cell] >= least)
                    .toArray();
        }
    }

    /**
     * Moves the exponents towards those of the largest evidence, and returns the sum of the squared coefficients, each over its share
     * of the variance. This is the update of MacKay (1992), which Wood and Fasiolo (2017) know as Fellner–Schall, for variances that
     * follow a power law: it minimises Σ γ·log v + β²/v.
     *
     * @param freedoms γ for each component in use
     * @param squares β² for each
     */
    double reshape(double[] freedoms, double[] squares) {
        for (int axis = 0; axis < 2 && isShaped(); axis++) {
            if (shapes[axis].length > 1) {
                reshape(axis, freedoms, relative(squares));
            }
        }
        return Vectors.sum(relative(squares));
    }

    private double[] relative(double[] squares) {
        double[] variances = variances();
        double[] relative = new double[squares.length];
        Arrays.setAll(relative, k -> squares[k] * variance.value / variances[cells[k]]);
        return relative;
    }

    private void reshape(int axis, double[] freedoms, double[] relative) {
        double total = Vectors.sum(freedoms);
        double sum = Vectors.sum(relative);
        double expected = 0;
        double mean = 0;
        double meanSquare = 0;
        for (int k = 0; k < cells.length; k++) {
            double shape = shapes[axis][axis == 0 ? cells[k] / shapes[1].length : cells[k] % shapes[1].length];
            expected += freedoms[k] / total * shape;
            mean += relative[k] / sum * shape;
            meanSquare += relative[k] / sum * shape * shape;
        }
        double step = (total * (mean - expected) - 2 * PULL * (exponents[axis] - 1))
                / (total * (meanSquare - mean * mean) + 2 * PULL);
        if (Double.isFinite(step)) {
            exponents[axis] =
                    Math.max(0, Math.min(SMOOTHEST, exponents[axis] + Math.max(-MOST_STEP, Math.min(MOST_STEP, step))));
        }
    }
}
