package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.linear.Shape;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Bends a step around the rows that are far longer than the rest, such as long documents in word counts. A long row
 * that is well fitted has no curvature, so no Hessian sees it; yet a small step moves its score so far that it alone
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

    private final MemoryRows source;
    private final Examples examples;
    private final Shape shape;
    private final int[] positions;
    private final int[] rows;
    private final int[] columns;
    private final double[] values;

    /** How far each column's weights give way to a force from one row: an inverse of the Hessian's diagonal. */
    private final double[] softness;

    /** Takes the squared norm at each position of the sample, and the loss's diagonal in the mean over the outputs. */
    LongRows(Iterate at, RowTerms terms, double[] squaredNorms, double[] diagonal) {
        source = terms.source();
        examples = source.examples();
        shape = at.shape();
        double bar =
                LONG * Arrays.stream(squaredNorms).map(Math::sqrt).average().orElse(0);
        positions = IntStream.range(0, squaredNorms.length)
                .filter(i -> squaredNorms[i] > bar * bar)
                .toArray();
        rows = Arrays.stream(positions).map(i -> terms.rows()[i]).toArray();
        columns = new int[shape.columns()];
        values = new double[shape.columns()];
        softness = Arrays.stream(diagonal)
                .map(entry -> 1 / (squaredNorms.length * (entry + at.quadratic().evenStrength())))
                .toArray();
    }

    /** Returns a step near the given one after which no long row is much worse off, if that still descends. */
    Step bent(Iterate at, Step step) {
        RowTerms terms = at.loss().terms();
        if (rows.length == 0 || terms == null) {
            return step;
        }
        at.meter().charge(rows.length);
        int outputs = shape.outputs();
        double[] changes = source.scores(step.direction(), rows);
        double[] direction = step.direction().clone();
        for (int i = 0; i < rows.length; i++) {
            double target = examples.targets()[rows[i]];
            double[] scores = Arrays.copyOfRange(terms.scores(), positions[i] * outputs, (positions[i] + 1) * outputs);
            double allowed = FREE_GROWTH * Vectors.norm(slopes(scores, target));
            double[] after = Vectors.plus(scores, 1, Arrays.copyOfRange(changes, i * outputs, (i + 1) * outputs));
            if (Vectors.norm(slopes(after, target)) > allowed) {
                holdBack(rows[i], scores, allowed, direction);
            }
        }
        Step bent = Step.of(at, direction);
        return bent.slope() < 0 ? bent : step;
    }

    /** Moves the direction along one row, given the row's scores before the step, which it overwrites. */
    private void holdBack(int row, double[] scores, double allowed, double[] direction) {
        int outputs = shape.outputs();
        int length = examples.matrix().copyRow(row, columns, values);
        double reach = 0;
        // Earlier moves have changed this row's scores too, most of all if it repeats one of their rows.
        for (int e = 0; e < length; e++) {
            for (int c = 0; c < outputs; c++) {
                scores[c] += values[e] * direction[columns[e] * outputs + c];
            }
            double give = examples.weight(row) * softness[columns[e]] * values[e];
            reach += give * values[e];
            values[e] = give;
        }
        for (int c = 0; c < shape.intercepts(); c++) {
            scores[c] += direction[shape.weights() + c];
        }
        double[] force = force(scores, examples.targets()[row], allowed, reach);
        for (int e = 0; e < length; e++) {
            for (int c = 0; c < outputs; c++) {
                direction[columns[e] * outputs + c] -= values[e] * force[c];
            }
        }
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
            if (!(reach * (size - spare) > LEAST_CHANGE && size < Double.MAX_VALUE)) {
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
        double[] slopes = scores.clone();
        shape.loss().evaluate(slopes, 0, target, slopes);
        return slopes;
    }
}
