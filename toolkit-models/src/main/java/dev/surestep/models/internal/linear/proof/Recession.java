package dev.surestep.models.internal.linear.proof;

import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Halt;
import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.loss.ClippedSlope;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.penalty.Regularizer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Notices that the objective has no minimiser: along some direction no row's loss rises, and some fall for ever. Newton's
 * steps then settle on that direction, each gaining a fixed share of what is left.
 */
public final class Recession {
    /** The test takes a pass, so it waits until a step expects less than this share of the objective, or most of it. */
    private static final double SETTLED = 1e-4;

    /** A coordinate that moves the scores by less than this share of another's is still converging, and is left out. */
    private static final double STILL = 1e-6;

    private static final int MOST_NAMES = 5;

    private final Rows rows;
    private final Shape shape;
    private final Regularizer penalty;
    private final boolean mayRecede;
    private final Memo<Optional<String>> ofSingleWeights = new Memo<>();
    private final IntFunction<String> names;
    private double[] squares = {};

    public Recession(Rows rows, Regularizer penalty, IntFunction<String> names) {
        this.rows = rows;
        this.penalty = penalty;
        this.names = names;
        shape = rows.shape();
        mayRecede = hasTail(shape.loss()) && penalty.leavesAnyFree();
    }

    /** A sum of linear and quadratic pieces always has a minimiser (Frank and Wolfe 1956). */
    private static boolean hasTail(Loss loss) {
        return loss.isConvex() && !loss.isQuadratic() && !(loss instanceof ClippedSlope);
    }

    /** Returns why there is no minimiser if single weights show it, as that of a level without events does. It reads the rows once. */
    public @Nullable String ofSingleWeights() {
        return !mayRecede
                ? null
                : ofSingleWeights
                        .get(() -> {
                            double[][] shares = rows.farAlongEachWeight();
                            double[] falling = new double[shape.weights()];
                            for (int at = 0; at < 2 * falling.length; at++) {
                                int j = at / 2;
                                falling[j] += shares[at % 2][j] == 0 && penalty.isFree(j, at % 2 == 0 ? 1 : -1)
                                        ? shares[2 + at % 2][j]
                                        : 0;
                            }
                            List<String> features = features(falling);
                            return features.isEmpty()
                                    ? Optional.empty()
                                    : Optional.of(describe(
                                            features,
                                            shape.loss().classifies()
                                                    ? "rows that lack a class, or have only one"
                                                    : "rows without any event"));
                        })
                        .orElse(null);
    }

    /** A long step disturbs the coordinates that do converge, so a short one follows it. */
    public boolean wantsShortStep(Iterate at, double decrease, double lastStepSize) {
        return hasSettled(at, decrease) && lastStepSize > 1.5;
    }

    private boolean hasSettled(Iterate at, double decrease) {
        return mayRecede && decrease < SETTLED * at.objective();
    }

    /** Ends the run if a step that expects some decrease, or its part in the intercepts, is such a direction. */
    public void check(Iterate at, double[] step, double decrease, double lastStepSize) {
        if (!hasTail(shape.loss())) {
            return;
        }
        double[] direction = new double[shape.dimension()];
        if (shape.intercepts() == 1
                && lastStepSize > 1.5
                && Math.abs(at.gradient()[shape.weights()])
                        > 0.999 * at.loss().sizes().slope()) {
            direction[shape.weights()] = -Math.signum(at.gradient()[shape.weights()]);
        } else if (lastStepSize <= 1.5 ? hasSettled(at, decrease) : mayRecede && decrease > 0.1 * at.objective()) {
            direction = cleaned(step);
        } else {
            return;
        }
        at.charge(0.5);
        double[] far = at.loss().farAlong(direction);
        boolean recedes = far[0] == 0 && far[1] > 0;
        String cause = recedes || hasSettled(at, decrease) ? ofSingleWeights() : null;
        if (recedes || cause != null) {
            throw new Halt(
                    Stop.NO_MINIMIZER,
                    cause != null
                            ? cause
                            : describe(
                                    features(Arrays.copyOf(moves(direction), shape.weights())),
                                    Text.format("%,d of the rows perfectly", Math.round(far[1] * shape.rows()))));
        }
    }

    private double[] cleaned(double[] direction) {
        if (squares.length == 0) {
            squares = rows.columnMoments()[1];
        }
        double[] moves = moves(direction);
        double least = STILL * Vectors.largest(moves, moves.length);
        double[] cleaned = new double[direction.length];
        Arrays.setAll(
                cleaned,
                j -> moves[j] > least && (j >= shape.weights() || penalty.isFree(j, direction[j])) ? direction[j] : 0);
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

    /** Returns the names of the columns with a weight whose share is above 0, the largest first. */
    private List<String> features(double[] shares) {
        return IntStream.range(0, shares.length)
                .filter(j -> shares[j] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -shares[j]))
                .map(j -> j / shape.outputs())
                .distinct()
                .map(column -> "'" + names.apply(column) + "'")
                .toList();
    }

    private static String describe(List<String> features, String separated) {
        if (features.isEmpty()) {
            return "the loss has no minimiser: it falls for ever as the intercept grows, as it does when every count is 0";
        }
        String listed = String.join(", ", features.subList(0, Math.min(MOST_NAMES, features.size())))
                + (features.size() > MOST_NAMES ? " and " + (features.size() - MOST_NAMES) + " more" : "");
        return Text.format(
                "the unpenalised loss has no minimiser: %s %s %s, so the weights would grow for ever",
                features.size() == 1 ? "the feature " + listed : "the features " + listed,
                features.size() == 1 ? "separates" : "separate",
                separated);
    }
}
