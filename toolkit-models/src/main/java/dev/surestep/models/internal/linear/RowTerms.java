package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.loss.Loss;
import org.jspecify.annotations.Nullable;

/**
 * The scores, slopes and curvatures of a sample's rows at one point. Each array has an entry for each position of the
 * sample and each output.
 */
public final class RowTerms {
    final MemoryRows source;
    final Examples examples;
    final Loss loss;
    final int outputs;
    private final boolean softmax;
    private final double[] targets;
    private final double @Nullable [] weights;
    private final int[] rows;
    private final double[] scores;
    private final double[] slopes;
    private final double damping;
    private double @Nullable [] curvatures;

    /** Whether the slopes and curvatures are a method's own, and not those of the scores. */
    boolean hasOwnSlopes;

    RowTerms(MemoryRows source, int[] rows, double[] scores, double[] slopes, double damping) {
        this.source = source;
        this.rows = rows;
        this.scores = scores;
        this.slopes = slopes;
        this.damping = damping;
        examples = source.examples();
        loss = source.shape().loss();
        outputs = loss.outputs();
        softmax = loss.isSoftmax();
        targets = examples.targets();
        weights = examples.weights();
    }

    /** Sets the weighted curvatures, in place of the loss's own. */
    RowTerms withCurvatures(double[] given) {
        curvatures = given;
        hasOwnSlopes = true;
        return this;
    }

    public MemoryRows source() {
        return source;
    }

    /** Returns the mean of each column's squares, with a factor for each position. */
    public double[] meanSquares(double[] factors) {
        return source.norms().meanSquares(rows, factors);
    }

    /** Returns the slopes moved to first order by a step; on the drawn rows alone, if some are given. */
    public MemoryCorrection corrected(double[] step, @Nullable Draw draw) {
        return new MemoryCorrection(this, step, draw);
    }

    int[] rowsAt(int[] positions) {
        int[] chosen = new int[positions.length];
        for (int i = 0; i < positions.length; i++) {
            chosen[i] = rows[positions[i]];
        }
        return chosen;
    }

    /** Returns these terms with the damping of a {@link GramOrder}. */
    public RowTerms damped(double share) {
        return share == 0 || hasOwnSlopes ? this : new RowTerms(source, rows, scores, slopes, share);
    }

    /** Returns the row at each position. */
    public int[] rows() {
        return rows;
    }

    public double[] scores() {
        return scores;
    }

    /** Returns the slopes, without the rows' weights. */
    public double[] slopes() {
        return slopes;
    }

    public double target(int position) {
        return targets[rows[position]];
    }

    public double weight(int position) {
        return weights == null ? 1 : weights[rows[position]];
    }

    /**
     * Returns each output's weighted curvature. For a softmax it returns q, the probabilities times the root of the
     * weight, and a row's second derivative is Σq·diag(q) − q·qᵀ.
     */
    public double[] curvatures() {
        if (curvatures == null) {
            double[] filled = new double[slopes.length];
            source.lanes.sum(rows.length, 3.0 * outputs, 0, 1, (lane, begin, end, sum) -> {
                if (softmax) {
                    fillProbabilities(filled, begin, end);
                } else if (outputs == 1 && damping == 0) {
                    fillSingle(filled, begin, end);
                } else {
                    fillCurvatures(filled, begin, end);
                }
            });
            curvatures = filled;
        }
        return curvatures;
    }

    private void fillProbabilities(double[] filled, int begin, int end) {
        for (int i = begin; i < end; i++) {
            double root = Math.sqrt(weight(i));
            int right = i * outputs + (int) target(i);
            for (int at = i * outputs; at < (i + 1) * outputs; at++) {
                filled[at] = root * slopes[at];
            }
            filled[right] = root * Math.max(0, 1 + slopes[right]);
        }
    }

    private void fillSingle(double[] filled, int begin, int end) {
        for (int i = begin; i < end; i++) {
            double weighted = weight(i) * loss.curvature(scores[i], slopes[i], target(i), 0);
            filled[i] = Double.isNaN(weighted) && weight(i) == 0 ? 0 : weighted;
        }
    }

    private void fillCurvatures(double[] filled, int begin, int end) {
        double[] unused = new double[outputs];
        for (int i = begin; i < end; i++) {
            double target = target(i);
            double floor = damping > 0 ? damping / (2 * lossAt(i, unused)) : 0;
            for (int c = 0, at = i * outputs; c < outputs; c++, at++) {
                double own = loss.curvature(scores[at], slopes[at], target, c);
                double least = floor * slopes[at] * slopes[at];
                filled[at] = weight(i) == 0 ? 0 : weight(i) * (least > own && least < Double.MAX_VALUE ? least : own);
            }
        }
    }

    /** Returns one row's loss without its weight, overwriting {@code scratch}. */
    double lossAt(int position, double[] scratch) {
        System.arraycopy(scores, position * outputs, scratch, 0, outputs);
        return loss.evaluate(scratch, 0, target(position), scratch);
    }

    /** Returns each row's weight in one block of a {@link GramOrder}, which the caller must not change. */
    public double[] blockWeights(int a, int b) {
        double[] all = curvatures();
        if (outputs == 1) {
            return all;
        }
        double[] block = new double[rows.length];
        for (int i = 0; i < block.length; i++) {
            if (a != b) {
                block[i] = all[i * outputs + a] * all[i * outputs + b];
            } else if (a != GramOrder.MEAN) {
                block[i] = diagonal(all, i, a);
            } else {
                block[i] = trace(all, i) / (softmax ? outputs - 1 : outputs);
            }
        }
        return block;
    }

    private double trace(double[] all, int position) {
        double trace = 0;
        for (int c = 0; c < outputs; c++) {
            trace += diagonal(all, position, c);
        }
        return trace;
    }

    /** Returns one entry on the diagonal of a row's second derivative, given the {@link #curvatures}. */
    double diagonal(double[] all, int position, int output) {
        int at = position * outputs + output;
        if (!softmax) {
            return all[at];
        }
        double miss = Math.abs(slopes[at]);
        return miss < 1 ? weight(position) * miss * (1 - miss) : 0;
    }

    /** Multiplies the changes of score of a block, whose rows are at some of the positions, by their second derivatives. */
    void times(double[] all, int[] positions, int from, int count, double[] changes) {
        for (int i = 0; i < count; i++) {
            if (outputs == 1) {
                changes[i] *= all[positions[from + i]];
            } else {
                times(all, positions[from + i], changes, i * outputs);
            }
        }
    }

    /** Multiplies one row's changes of score, from index {@code at}, by its second derivative. */
    void times(double[] all, int position, double[] changes, int at) {
        int own = position * outputs;
        if (!softmax) {
            for (int c = 0; c < outputs; c++) {
                changes[at + c] *= all[own + c];
            }
            return;
        }
        // Changes relative to the row's own class keep their digits when its probability is nearly 1.
        double origin = changes[at + (int) target(position)];
        double total = 0;
        double mixed = 0;
        for (int c = 0; c < outputs; c++) {
            total += all[own + c];
            mixed += all[own + c] * (changes[at + c] - origin);
        }
        for (int c = 0; c < outputs; c++) {
            changes[at + c] = all[own + c] * (total * (changes[at + c] - origin) - mixed);
        }
    }
}
