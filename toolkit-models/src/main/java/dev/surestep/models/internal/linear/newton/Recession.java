package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Halt;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Penalty;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.curvature.Step;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Notices that the objective has no minimiser: along some direction no row's loss rises, and some fall for ever. Newton's
 * steps then settle on that direction, each gaining a fixed share of what is left.
 */
final class Recession {
    /** The test takes a pass, so it waits until a step expects less than this share of the objective, or most of it. */
    private static final double SETTLED = 1e-4;

    /** A coordinate that moves the scores by less than this share of another's is still converging, and is left out. */
    private static final double STILL = 1e-6;

    private static final int MOST_NAMES = 5;

    private final Rows rows;
    private final Shape shape;
    private final Penalty penalty;
    private final IntFunction<String> names;
    private double[] squares = {};

    Recession(Rows rows, Penalty penalty, IntFunction<String> names) {
        this.rows = rows;
        this.penalty = penalty;
        this.names = names;
        shape = rows.shape();
    }

    /** A long step disturbs the coordinates that do converge, so a short one follows it. */
    boolean wantsShortStep(Iterate at, Step step, double lastStepSize) {
        return mayRecede(at, step) && lastStepSize > 1.5;
    }

    private boolean mayRecede(Iterate at, Step step) {
        return penalty.isNone() && !shape.loss().isQuadratic() && step.decrease() < SETTLED * at.objective();
    }

    /** Ends the run if the step, or its part in the intercepts, is such a direction. */
    void check(Iterate at, Step step, double lastStepSize) {
        if (shape.loss().isQuadratic() || !shape.loss().isConvex()) {
            return;
        }
        double[] direction = new double[shape.dimension()];
        if (shape.intercepts() == 1
                && lastStepSize > 1.5
                && Math.abs(at.gradient()[shape.weights()])
                        > 0.999 * at.loss().sizes().slope()) {
            direction[shape.weights()] = -Math.signum(at.gradient()[shape.weights()]);
        } else if (lastStepSize <= 1.5
                ? mayRecede(at, step)
                : penalty.isNone() && step.decrease() > 0.1 * at.objective()) {
            direction = cleaned(step.direction());
        } else {
            return;
        }
        at.charge(0.5);
        double[] far = at.loss().farAlong(direction);
        if (far[0] == 0 && far[1] > 0) {
            throw new Halt(Stop.NO_MINIMIZER, describe(direction, Math.round(far[1] * shape.rows())));
        }
    }

    private double[] cleaned(double[] direction) {
        if (squares.length == 0) {
            squares = rows.columnMoments()[1];
        }
        double[] moves = moves(direction);
        double least = STILL * Vectors.largest(moves, moves.length);
        double[] cleaned = new double[direction.length];
        Arrays.setAll(cleaned, j -> moves[j] > least ? direction[j] : 0);
        return cleaned;
    }

    /** Returns how far each coordinate moves a typical score. */
    private double[] moves(double[] direction) {
        double[] moves = new double[direction.length];
        Arrays.setAll(
                moves,
                j -> Math.abs(direction[j])
                        * (j < shape.weights() && direction[j] != 0 ? Math.sqrt(squares[j / shape.outputs()]) : 1));
        return moves;
    }

    private String describe(double[] direction, long falling) {
        double[] moves = moves(direction);
        List<String> features = IntStream.range(0, shape.weights())
                .filter(j -> direction[j] != 0)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -moves[j]))
                .map(j -> j / shape.outputs())
                .distinct()
                .map(column -> "'" + names.apply(column) + "'")
                .toList();
        if (features.isEmpty()) {
            return "the loss has no minimiser: it falls for ever as the intercept grows, as it does when every count is 0";
        }
        String listed = String.join(", ", features.subList(0, Math.min(MOST_NAMES, features.size())))
                + (features.size() > MOST_NAMES ? " and " + (features.size() - MOST_NAMES) + " more" : "");
        return Text.format(
                "the unpenalised loss has no minimiser: %s %s %,d of the rows perfectly, so the weights would grow for ever",
                features.size() == 1 ? "the feature " + listed : "the features " + listed,
                features.size() == 1 ? "separates" : "separate",
                falling);
    }
}
