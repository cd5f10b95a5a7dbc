package dev.surestep.models.internal.linear.proof;

import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryCorrection;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.loss.ClippedSlope;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The certificate of a kinked loss, from an iterate whose slopes lie within the loss's range. Any slope between those on the two sides of a
 * kink gives a tangent through it, which lies loss − r′·(z − kink) below the loss.
 */
public final class KinkGap extends DualityGap {
    /** What the smooth problem added to a row's score for an output. */
    @FunctionalInterface
    public interface Shift {
        double of(int row, int output);
    }

    private static final double OVERSHOOT = 1e-2;

    private final RowTerms terms;
    private final Examples examples;
    private final ClippedSlope kinked;
    private final int outputs;
    private final int count;

    /** Each true score less its kink. */
    private final double[] excesses;

    private final double loss;
    private final double complementarity;

    public KinkGap(Iterate at, ClippedSlope kinked, Shift shift, double tolerance) {
        super(at, tolerance);
        this.kinked = kinked;
        terms = Objects.requireNonNull(at.loss().terms());
        examples = terms.source().examples();
        outputs = kinked.outputs();
        count = terms.rows().length;
        excesses = new double[terms.scores().length];
        double total = 0;
        double open = 0;
        for (int i = 0; i < count; i++) {
            int row = terms.rows()[i];
            double target = examples.targets()[row];
            for (int c = 0, place = i * outputs; c < outputs; c++, place++) {
                double excess = terms.scores()[place] - shift.of(row, c) - kinked.kink(target, c);
                double slope = kinked.slope(excess, target, c);
                excesses[place] = excess;
                total += examples.weight(row) * kinked.aboveTangent(excess, slope, 0);
                open += examples.weight(row) * kinked.aboveTangent(excess, slope, terms.slopes()[place]);
            }
        }
        loss = total / count;
        complementarity = open / count;
    }

    /** Returns how far past a hinge a method should aim, so that rounding leaves the scores on its flat side. */
    public static double overshoot(ClippedSlope loss, double target, int output, double tolerance) {
        return loss.classifies() && loss.softness() == 0 ? OVERSHOOT * tolerance * loss.kink(target, output) : 0;
    }

    @SuppressWarnings("ReferenceEquality") // Equal points of two smooth problems have different gaps.
    public boolean isOf(Iterate iterate) {
        return at == iterate;
    }

    /** Returns how far the tangents of the smoothed slopes lie below the loss. */
    public double complementarity() {
        return complementarity;
    }

    @Override
    double loss() {
        return loss;
    }

    @Override
    double below() {
        return complementarity;
    }

    @Override
    Corrected corrected(double[] step, @Nullable Draw draw) {
        MemoryCorrection correction = terms.corrected(step, draw);
        return new Corrected(correction, unused -> below(correction.slopes()));
    }

    private double below(double[] slopes) {
        double total = 0;
        for (int place = 0; place < slopes.length; place++) {
            int row = terms.rows()[place / outputs];
            double own = kinked.slope(excesses[place], examples.targets()[row], place % outputs);
            double weight = examples.weight(row);
            total += weight == 0
                    ? 0
                    : weight * Math.abs(kinked.aboveTangent(excesses[place], own, slopes[place] / weight));
        }
        return total / count;
    }

    /** A score's error counts in full for the rows that lie at their kink, or whose slope is between the two. */
    @Override
    double widened(double gap, double error) {
        double total = 0;
        for (int place = 0; place < excesses.length; place++) {
            int row = terms.rows()[place / outputs];
            double own = kinked.slope(excesses[place], examples.targets()[row], place % outputs);
            total += examples.weight(row)
                    * (kinked.softness() > 0
                            ? error / kinked.softness() + Math.abs(own - terms.slopes()[place])
                            : Math.abs(excesses[place]) <= error ? 1 : Math.abs(own - terms.slopes()[place]));
        }
        return gap + error * total / count;
    }
}
