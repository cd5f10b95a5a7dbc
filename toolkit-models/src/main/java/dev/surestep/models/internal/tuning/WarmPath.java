package dev.surestep.models.internal.tuning;

import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.penalty.Regularizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** The latest optima at falling strengths, and the mix of them that predicts the next. */
final class WarmPath {
    private static final int MEMORY = 4;

    /** Damps the mix, since the optima are known only to the tolerance. */
    private static final double DAMPING = 1e-8;

    /** The newest comes first. */
    private final List<Optimum> optima = new ArrayList<>();

    private double leastScore = Double.POSITIVE_INFINITY;

    private record Optimum(double strength, double[] point, boolean isProved, double score) {}

    /** Returns the share by which a held-out score, of which less is better, exceeds the least so far. */
    double excess(double score) {
        return optima.isEmpty() ? 0 : (score - leastScore) / Math.abs(leastScore);
    }

    /** Returns the excess of the next score, if the scores go on as they did at half the pace. */
    double expectedExcess() {
        return optima.size() < 2 ? 0 : excess(1.5 * optima.get(0).score - 0.5 * optima.get(1).score);
    }

    void add(double strength, double[] point, boolean isProved, double score) {
        leastScore = Math.min(leastScore, score);
        optima.add(0, new Optimum(strength, point, isProved, score));
        optima.subList(Math.min(MEMORY, optima.size()), optima.size()).clear();
    }

    double[] start(double strength, Regularizer penalty, Shape shape) {
        if (optima.isEmpty()) {
            return new double[shape.dimension()];
        }
        double[] latest = optima.get(0).point;
        if (optima.size() < 2 || !optima.stream().allMatch(Optimum::isProved) || !penalty.suitsNewton()) {
            return latest;
        }
        double[] shares = penalty.isSmooth() ? leastGradient(strength, penalty) : alongLine(strength, shape);
        double[] start = new double[latest.length];
        for (int i = 0; i < shares.length; i++) {
            Vectors.add(start, shares[i], optima.get(i).point);
        }
        // A weight stays at the kink that it is at, or reaches.
        Separable kinks = penalty.kinks();
        for (int j = 0; !penalty.isSmooth() && j < shape.weights(); j++) {
            if (start[j] != latest[j]) {
                double kink =
                        kinks.isKink(j, latest[j]) ? latest[j] : kinks.nextKink(j, latest[j], start[j] - latest[j]);
                start[j] = Math.abs(start[j] - latest[j]) < Math.abs(kink - latest[j]) ? start[j] : kink;
            }
        }
        return Vectors.isFinite(start) ? start : latest;
    }

    /**
     * Continues the line through the last two optima, by one of their steps at most. The lasso's path is straight in the strength between
     * its kinks, and others are nearer to that in its logarithm.
     */
    private double[] alongLine(double strength, Shape shape) {
        DoubleUnaryOperator axis = shape.loss().isQuadratic() ? value -> value : Math::log;
        double latest = axis.applyAsDouble(optima.get(0).strength);
        double reach = Math.min(
                1, (axis.applyAsDouble(strength) - latest) / (latest - axis.applyAsDouble(optima.get(1).strength)));
        return new double[] {1 + reach, -reach};
    }

    /**
     * At the optimum wᵢ for strength sᵢ, the gradient for strength s is (s − sᵢ)·wᵢ, known without a pass. This returns the shares, with
     * sum 1, whose mix of those gradients is shortest: Anderson's extrapolation.
     */
    private double[] leastGradient(double strength, Regularizer penalty) {
        double[][] products = new double[optima.size()][];
        for (int i = 0; i < products.length; i++) {
            products[i] = new double[i + 1];
            for (int j = 0; j <= i; j++) {
                products[i][j] = (1 - optima.get(i).strength / strength)
                        * (1 - optima.get(j).strength / strength)
                        * penalty.quadratic().between(optima.get(i).point, optima.get(j).point);
            }
            products[i][i] *= 1 + DAMPING;
        }
        double[] shares = new double[optima.size()];
        Arrays.fill(shares, 1);
        Cholesky.of(products, false).solve(shares);
        Vectors.scale(shares, 1 / Vectors.sum(shares));
        return shares;
    }
}
