package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.loss.ClippedSlope;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.Triangles;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A dual point for rows in memory. It needs no convex conjugate: if some score z″ has a slope beyond r′, then r′ is a slope
 * that the loss takes, and its tangent lies at most |r′ − r|·|z″ − z| below the loss at z.
 */
public final class MemoryCorrection implements Expansion.Correction {
    /** How far past the first-order guess z″ is tried; then twice as far, and so on. */
    private static final double MARGIN = 1.05;

    private static final int TRIALS = 4;

    /** Above the relative error of a loss's value and of its slope. */
    private static final double ROUNDING = 1e-13;

    /** Beside a cell this large, the other rows' part of a gradient can be lost in rounding. */
    private static final double HUGE_CELL = 1e12;

    /**
     * A classifier's slopes end at zero, so a row whose slope is cancelled cannot make up for what rounding has lost.
     * Among huge cells it keeps this share, which is far above the rounding and so shows in the gap.
     */
    private static final double LEAST_KEPT = 1e-9;

    private final RowTerms terms;
    private final Loss loss;
    private final int outputs;
    private final double leastKept;
    private final int[] positions;
    private final int[] rows;
    private final double[] curvatures;
    private final double[] scoreChanges;

    /** The weighted r′ − r. */
    private final double[] slopeChanges;

    private double[] curvature = {};
    private int calls;

    MemoryCorrection(RowTerms terms, double[] step, @Nullable Draw draw) {
        this.terms = terms;
        loss = terms.loss;
        outputs = loss.outputs();
        leastKept = loss.classifies() && terms.source.largest() > HUGE_CELL ? LEAST_KEPT : 0;
        positions = draw == null ? RowPicker.range(terms.rows().length) : draw.positions();
        rows = draw == null ? terms.rows() : terms.rowsAt(positions);
        curvatures = draw == null ? terms.curvatures() : draw.curvatures();
        scoreChanges = terms.source.scores(step, rows);
        slopeChanges = new double[scoreChanges.length];
    }

    @Override
    public double[][] sums(double[] shift) {
        // A softmax's curvature is the dearest part, and the first shift hardly changes it.
        boolean keepsCurvature = loss.isSoftmax() && ++calls == 2;
        int length = 1 + outputs + Triangles.at(outputs, 0);
        double[] means = terms.source.lanes.sum(
                rows.length, 30.0 * outputs + length, length, 1.0 / terms.rows().length, (lane, begin, end, sum) -> {
                    double[][] scratch = new double[3][outputs];
                    double[][] bends = loss.isSoftmax() ? new double[outputs][outputs] : scratch;
                    for (int i = begin; i < end; i++) {
                        if (loss.isSoftmax()) {
                            moveProbabilities(i, shift, scratch[0], keepsCurvature ? null : bends, sum);
                        } else if (terms.hasOwnSlopes && loss instanceof ClippedSlope kinked) {
                            moveWithinRange(i, kinked, shift, sum);
                        } else {
                            moveSlopes(i, shift, scratch, sum);
                        }
                    }
                    if (loss.isSoftmax()) {
                        addPairs(bends, sum);
                    }
                });
        curvature = keepsCurvature ? curvature : Arrays.copyOfRange(means, 1 + outputs, length);
        return new double[][] {{means[0]}, Arrays.copyOfRange(means, 1, 1 + outputs), curvature};
    }

    /** Any slope within the loss's range will do. The bound is left to the caller. */
    private void moveWithinRange(int i, ClippedSlope kinked, double[] shift, double[] sum) {
        int position = positions[i];
        double weight = terms.weight(position);
        for (int c = 0, at = i * outputs; c < outputs; c++, at++) {
            double slope = terms.slopes()[position * outputs + c];
            double wanted = curvatures[at] * (scoreChanges[at] + shift[c]);
            slopeChanges[at] = weight == 0
                    ? 0
                    : Math.max(
                            weight * (kinked.slopeBelow(terms.target(position), c) - slope),
                            Math.min(weight * (kinked.slopeAbove(terms.target(position), c) - slope), wanted));
            sum[1 + c] += slopeChanges[at];
            sum[1 + outputs + Triangles.at(c, c)] += slopeChanges[at] == wanted ? curvatures[at] : 0;
        }
    }

    private void moveSlopes(int i, double[] shift, double[][] scratch, double[] sum) {
        double[] wanted = scratch[0];
        double[] reach = scratch[1];
        double[] reached = scratch[2];
        int position = positions[i];
        int at = position * outputs;
        double weight = terms.weight(position);
        if (!aim(i, shift, wanted, reach)) {
            Arrays.fill(slopeChanges, i * outputs, (i + 1) * outputs, 0);
            return;
        }
        double farLoss = bracket(position, wanted, reach, reached);
        double gap = 0;
        for (int c = 0; c < outputs; c++) {
            boolean held = fallsShort(reached[c], wanted[c], terms.slopes()[at + c]);
            double change = !held ? wanted[c] : reached[c] * wanted[c] > 0 ? reached[c] : 0;
            double slope = terms.slopes()[at + c];
            if (Math.abs(slope + change) < leastKept * Math.abs(slope)) {
                change = (leastKept - 1) * slope;
                held = true;
            }
            slopeChanges[i * outputs + c] = weight * change;
            gap += Math.abs(change * reach[c]);
            sum[1 + c] += weight * change;
            sum[1 + outputs + Triangles.at(c, c)] += held ? 0 : curvatures[i * outputs + c];
        }
        if (outputs == 1 && gap > ROUNDING * farLoss) {
            // The gap is convex in r′, and at the slope of z″ it is known exactly; this halves the bound.
            double share = slopeChanges[i] / weight / reached[0];
            double farGap = (terms.slopes()[at] + reached[0]) * reach[0] - farLoss + terms.lossAt(position, reached);
            double tighter = share * farGap + ROUNDING * farLoss;
            gap = tighter > 0 && tighter < gap ? tighter : gap;
        }
        sum[0] += weight * gap;
    }

    /** Sets each output's wanted r′ − r and its first z″ − z, and returns whether any has curvature to move with. */
    private boolean aim(int i, double[] shift, double[] wanted, double[] reach) {
        int position = positions[i];
        boolean moves = false;
        for (int c = 0, at = position * outputs; c < outputs; c++, at++) {
            double score = terms.scores()[at];
            double slope = terms.slopes()[at];
            double own = loss.curvature(score, slope, terms.target(position), c);
            boolean curved = own > Double.MIN_NORMAL && curvatures[i * outputs + c] > 0;
            wanted[c] = curved
                    ? curvatures[i * outputs + c] * (scoreChanges[i * outputs + c] + shift[c]) / terms.weight(position)
                    : 0;
            // A move within the rounding of the score or of the slope would show nothing.
            double least = ROUNDING * (Math.abs(score) + Math.abs(slope) / own);
            reach[c] = curved ? Math.copySign(MARGIN * Math.abs(wanted[c]) / own + least, wanted[c]) : 0;
            moves |= curved;
        }
        return moves;
    }

    /** Lengthens the reach until the slopes there have changed as much as is wanted, and returns the loss there. */
    private double bracket(int position, double[] wanted, double[] reach, double[] reached) {
        int at = position * outputs;
        for (int trial = 1; ; trial++) {
            for (int c = 0; c < outputs; c++) {
                reached[c] = terms.scores()[at + c] + reach[c];
            }
            double farLoss = loss.evaluate(reached, 0, terms.target(position), reached);
            boolean again = false;
            for (int c = 0; c < outputs; c++) {
                reached[c] -= terms.slopes()[at + c];
                if (trial < TRIALS && fallsShort(reached[c], wanted[c], terms.slopes()[at + c])) {
                    reach[c] *= 2;
                    again = true;
                }
            }
            if (!again) {
                return farLoss;
            }
        }
    }

    private static boolean fallsShort(double reached, double wanted, double slope) {
        return !(Math.signum(wanted) * reached >= Math.abs(wanted)) && !(Math.abs(wanted) <= 0x1p-53 * Math.abs(slope));
    }

    /** With p′ = p·(1 + u), the gap is the divergence of p′ from p, which is at most Σ p·u²·(1 + |u|)/2. */
    private void moveProbabilities(int i, double[] shift, double[] own, double @Nullable [][] bends, double[] sum) {
        if (terms.weight(i) == 0) {
            return;
        }
        int at = i * outputs;
        for (int c = 0; c < outputs; c++) {
            slopeChanges[at + c] = scoreChanges[at + c] + shift[c];
        }
        terms.times(curvatures, i, slopeChanges, at);
        double root = Math.sqrt(terms.weight(i));
        double worst = 1;
        double gap = 0;
        for (int c = 0; c < outputs; c++) {
            own[c] = curvatures[at + c];
            double room = (1 - leastKept) * root * own[c];
            if (-slopeChanges[at + c] > worst * room && own[c] > 0) {
                worst = -slopeChanges[at + c] / room;
            }
        }
        for (int c = 0; c < outputs; c++) {
            double change = worst == 1 ? slopeChanges[at + c] : slopeChanges[at + c] / worst;
            double relative = root * own[c] > 0 ? change / (root * own[c]) : 0;
            slopeChanges[at + c] = change;
            gap += change * relative * (1 + Math.abs(relative));
            sum[1 + c] += change;
        }
        sum[0] += gap / 2;
        for (int c = 0; bends != null && c < outputs; c++) {
            addTo(bends[c], c, own[c] / worst, own);
        }
    }

    private static void addTo(double[] row, int length, double factor, double[] other) {
        for (int j = 0; j < length; j++) {
            row[j] += factor * other[j];
        }
    }

    private void addPairs(double[][] bends, double[] sum) {
        for (int a = 0; a < outputs; a++) {
            for (int b = 0; b < a; b++) {
                sum[1 + outputs + Triangles.at(a, b)] -= bends[a][b];
                sum[1 + outputs + Triangles.at(a, a)] += bends[a][b];
                sum[1 + outputs + Triangles.at(b, b)] += bends[a][b];
            }
        }
    }

    @Override
    public double[] gradientChange() {
        return terms.source.transposeTimes(slopeChanges, rows, 1.0 / terms.rows().length);
    }

    /** Returns the weighted r′ of every position of the sample, for the shift of the latest {@link #sums}. */
    public double[] slopes() {
        double[] slopes = terms.slopes().clone();
        for (int at = 0; at < slopes.length; at++) {
            slopes[at] *= terms.weight(at / outputs);
        }
        for (int at = 0; at < slopeChanges.length; at++) {
            slopes[positions[at / outputs] * outputs + at % outputs] += slopeChanges[at];
        }
        return slopes;
    }
}
