package dev.surestep.models.internal.linear.newton;

import dev.surestep.models.internal.linear.DualityGap;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryCorrection;
import dev.surestep.models.internal.linear.MemoryExpansion;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.loss.KinkedLoss;
import org.jspecify.annotations.Nullable;

/**
 * The certificate of a kinked loss, from an iterate of its smoothed form. Any slope between those on the two sides of a
 * kink gives a tangent through it, which lies loss − r′·(z − kink) below the loss.
 */
final class KinkGap extends DualityGap {
    /** What the smooth problem added to a row's score for an output. */
    @FunctionalInterface
    interface Shift {
        double of(int row, int output);
    }

    private final RowTerms terms;
    private final Examples examples;
    private final KinkedLoss kinked;
    private final int outputs;
    private final int count;

    /** Each true score less its kink. */
    private final double[] excesses;

    private final double loss;
    private final double complementarity;

    KinkGap(Iterate at, KinkedLoss kinked, Shift shift, double tolerance) {
        super(at, tolerance);
        MemoryExpansion expansion = (MemoryExpansion) at.loss();
        this.kinked = kinked;
        terms = expansion.terms();
        examples = expansion.source().examples();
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
                double slope = slope(excess, target, c);
                excesses[place] = excess;
                total += examples.weight(row) * slope * excess;
                open += examples.weight(row) * (slope - terms.slopes()[place]) * excess;
            }
        }
        loss = total / count;
        complementarity = open / count;
    }

    private double slope(double excess, double target, int output) {
        return excess > 0 ? kinked.slopeAbove(target, output) : kinked.slopeBelow(target, output);
    }

    @SuppressWarnings("ReferenceEquality") // Equal points of two smooth problems have different gaps.
    boolean isOf(Iterate iterate) {
        return at == iterate;
    }

    /** Returns how far the tangents of the smoothed slopes lie below the loss. */
    double complementarity() {
        return complementarity;
    }

    @Override
    protected double loss() {
        return loss;
    }

    @Override
    protected double below(Expansion.@Nullable Correction correction, double bound) {
        if (correction == null) {
            return complementarity;
        }
        double[] slopes = ((MemoryCorrection) correction).slopes();
        double total = 0;
        for (int place = 0; place < slopes.length; place++) {
            int row = terms.rows()[place / outputs];
            double own = examples.weight(row) * slope(excesses[place], examples.targets()[row], place % outputs);
            total += Math.abs((own - slopes[place]) * excesses[place]);
        }
        return total / count;
    }

    /** A score's error counts in full for the rows that lie at their kink, or whose slope is between the two. */
    @Override
    protected double widened(double gap, double error) {
        double total = 0;
        for (int place = 0; place < excesses.length; place++) {
            int row = terms.rows()[place / outputs];
            double own = slope(excesses[place], examples.targets()[row], place % outputs);
            total += examples.weight(row)
                    * (Math.abs(excesses[place]) <= error ? 1 : Math.abs(own - terms.slopes()[place]));
        }
        return gap + error * total / count;
    }
}
