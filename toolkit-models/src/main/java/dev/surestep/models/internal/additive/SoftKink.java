package dev.surestep.models.internal.additive;

import dev.surestep.models.internal.loss.ClippedSlope;
import dev.surestep.models.internal.loss.Loss;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * A loss that is straight on both sides, with its bend spread out as a softplus. It has curvature everywhere, and its mean curvature
 * is that of the expected loss, which the evidence needs.
 */
record SoftKink(ClippedSlope sharp, double width) implements Loss {
    /** In units of a margin, and as a share of the upper quartile of the errors. */
    private static final double MARGIN_WIDTH = 0.5;

    private static final double ERROR_WIDTH = 0.2;

    /** Returns the loss on which strengths are chosen, given a way to each row's error. A loss that is round enough stays as it is. */
    static Loss around(Loss loss, Supplier<double[]> errors) {
        if (!(loss instanceof ClippedSlope sharp)
                || Double.isInfinite(sharp.slopeAbove(0, 0) - sharp.slopeBelow(0, 0))) {
            return loss;
        }
        if (loss.classifies()) {
            return new SoftKink(sharp, MARGIN_WIDTH);
        }
        double[] sizes = Arrays.stream(errors.get()).map(Math::abs).sorted().toArray();
        double usual = Math.max(sizes[3 * sizes.length / 4], 0.1 * sizes[(int) (0.99 * sizes.length)]);
        double width = ERROR_WIDTH * (usual > 0 ? usual : sizes[sizes.length - 1] > 0 ? sizes[sizes.length - 1] : 1);
        return sharp.softness() * sharp.slopeAbove(0, 0) > 2 * width ? loss : new SoftKink(sharp, width);
    }

    @Override
    public String name() {
        return sharp.name();
    }

    @Override
    public int outputs() {
        return sharp.outputs();
    }

    @Override
    public boolean classifies() {
        return sharp.classifies();
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double loss = 0;
        for (int c = 0; c < outputs(); c++) {
            double excess = scores[at + c] - sharp.kink(target, c);
            double jump = sharp.slopeAbove(target, c) - sharp.slopeBelow(target, c);
            double tail = Math.exp(-Math.abs(excess) / width);
            slopes[at + c] = sharp.slopeBelow(target, c) + jump * (excess > 0 ? 1 : tail) / (1 + tail);
            loss += excess * (excess > 0 ? sharp.slopeAbove(target, c) : sharp.slopeBelow(target, c))
                    + jump * width * Math.log1p(tail);
        }
        return loss;
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        double above = sharp.slopeAbove(target, output);
        double below = sharp.slopeBelow(target, output);
        return Math.max(0, (above - slope) * (slope - below) / (above - below) / width);
    }

    @Override
    public double maxCurvature() {
        return (sharp.slopeAbove(0, 0) - sharp.slopeBelow(0, 0)) / (4 * width);
    }
}
