package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.loss.Loss;
import java.util.Arrays;

/**
 * Bends a step around the rows that are far longer than the rest, such as long documents in word counts. A long row
 * that is well classified has no curvature, so no Hessian sees it; yet a small step moves its score so far that it alone
 * makes the line search backtrack. For the same reason, a small move along the row puts its score back.
 */
final class LongRows {
    /** A row is long from this many times the mean length. */
    private static final double LONG = 2;
    /** A row's slopes may grow by this factor in one step without being held back. */
    private static final double FREE_GROWTH = 3;
    /** A smaller change of a score is not worth making. */
    private static final double LEAST_CHANGE = 0.1;
    /** One move holds back the classes that lead; others may then take their place. */
    private static final int MOVES = 4;

    private final Examples examples;
    private final Shape shape;
    private final Lanes lanes;
    private final int[] rows;
    /** How far each column's weights give way to a force from one row: an inverse of the Hessian's diagonal. */
    private final double[] softness;

    /** Takes the rows that {@link #among} found, and the loss's diagonal for all outputs. */
    LongRows(MemorySlopes slopes, int[] rows, double[] hessianDiagonal, double ridge) {
        this.examples = slopes.examples();
        this.shape = slopes.shape();
        this.lanes = slopes.lanes();
        this.rows = rows;
        int outputs = shape.outputs();
        softness = new double[shape.columns()];
        for (int j = 0; j < softness.length; j++) {
            double sum = 0;
            for (int c = 0; c < outputs; c++) {
                sum += hessianDiagonal[j * outputs + c];
            }
            softness[j] = 1 / (slopes.rows().length * Hessians.guarded(sum / outputs + ridge));
        }
    }

    /** Returns the long ones of some rows, given their squared norms. */
    static int[] among(int[] rows, double[] squaredNorms) {
        double lengths = 0;
        for (double squaredNorm : squaredNorms) {
            lengths += Math.sqrt(squaredNorm);
        }
        double bar = LONG * lengths / rows.length;
        int[] found = new int[rows.length];
        int count = 0;
        for (int i = 0; i < rows.length; i++) {
            if (squaredNorms[i] > bar * bar) {
                found[count++] = rows[i];
            }
        }
        return Arrays.copyOf(found, count);
    }

    /** Returns a step from x near the given one, after which no long row is much worse off. */
    double[] bent(double[] x, double[] step, Meter meter) {
        meter.charge(rows.length);
        double[][] before = scores(x);
        double[][] changes = scores(step);
        double[] bent = step;
        int[] columns = new int[shape.columns()];
        double[] values = new double[columns.length];
        for (int i = 0; i < rows.length; i++) {
            double target = examples.targets()[rows[i]];
            double allowed = FREE_GROWTH * Vectors.norm(slopes(before[i], target));
            if (Vectors.norm(slopes(Vectors.plus(before[i], 1, changes[i]), target)) <= allowed) {
                continue;
            }
            bent = bent == step ? step.clone() : bent;
            int length = examples.matrix().copyRow(rows[i], columns, values);
            // Earlier moves have changed this row's scores too, most of all if it repeats one of their rows.
            double[] after = Vectors.plus(before[i], 1, changeOf(bent, columns, values, length));
            double reach = 0;
            for (int e = 0; e < length; e++) {
                double give = examples.weight(rows[i]) * softness[columns[e]] * values[e];
                reach += give * values[e];
                values[e] = give;
            }
            double[] force = force(after, target, allowed, reach);
            for (int e = 0; e < length; e++) {
                for (int c = 0; c < force.length; c++) {
                    bent[columns[e] * force.length + c] -= values[e] * force[c];
                }
            }
        }
        return bent;
    }

    private double[][] scores(double[] point) {
        int outputs = shape.outputs();
        double[][] scores = new double[rows.length][];
        lanes.run(rows.length, lanes.chunks(rows.length), (lane, chunk, begin, end) -> {
            lane.products.setWeights(point);
            lane.forBlocks(rows, begin, end, () -> {
                lane.forward(point, shape);
                for (int i = 0; i < lane.count(); i++) {
                    scores[lane.position() + i] = Arrays.copyOfRange(lane.scores, i * outputs, (i + 1) * outputs);
                }
            });
        });
        return scores;
    }

    private double[] changeOf(double[] step, int[] columns, double[] values, int length) {
        double[] change = new double[shape.outputs()];
        System.arraycopy(step, shape.weights(), change, 0, shape.intercepts());
        for (int e = 0; e < length; e++) {
            for (int c = 0; c < change.length; c++) {
                change[c] += values[e] * step[columns[e] * change.length + c];
            }
        }
        return change;
    }

    /**
     * Finds by bisection the force f that equals what the slopes exceed their allowance by, once it has moved the scores
     * by −reach·f. That is a proximal step on this row's loss, so it cannot overshoot.
     */
    private double[] force(double[] scores, double target, double allowed, double reach) {
        double[] force = new double[scores.length];
        for (int move = 0; move < MOVES; move++) {
            double[] along = slopes(Vectors.plus(scores, -reach, force), target);
            double size = Vectors.norm(along);
            double spare = allowed + Vectors.norm(force);
            if (!(reach * (size - spare) > LEAST_CHANGE)) {
                break;
            }
            Vectors.scale(along, 1 / size);
            double low = 0;
            double high = size - spare;
            for (int halvings = 0; halvings < Double.SIZE && reach * (high - low) > LEAST_CHANGE / 2; halvings++) {
                double middle = (low + high) / 2;
                double[] moved = Vectors.plus(scores, -reach, Vectors.plus(force, middle, along));
                if (Vectors.dot(along, slopes(moved, target)) > spare + middle) {
                    low = middle;
                } else {
                    high = middle;
                }
            }
            Vectors.add(force, low, along);
        }
        return force;
    }

    private double[] slopes(double[] scores, double target) {
        Loss loss = shape.loss();
        double[] slopes = new double[scores.length];
        loss.slopes(scores, target, slopes);
        return slopes;
    }
}
