package dev.surestep.models.internal.tuning;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.fit.LinearProblem;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.matrix.ColumnMoments;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * A geometric path of strengths, from one that leaves almost no model to one that hardly acts on any column.
 *
 * @param values the strengths, falling
 * @param mayEndEarly whether a turn of the score is final, which it is not while a column of small values has yet to enter
 */
record Strengths(List<Double> values, boolean mayEndEarly) {
    static final int POINTS = 20;

    /** A rare column is waited for only if its slope is this many standard errors. */
    private static final double SIGNIFICANT = 5;

    /** The rows on which the columns' sizes are measured, at the most. */
    private static final int MEASURED_ROWS = 4000;

    /**
     * With g and f the gradient and the loss of the model that has intercepts alone, L1 zeroes every weight from ‖g‖∞ upwards, and L2 at
     * 10·‖g‖²/f lets the weights remove at most a twentieth of the loss. Both follow the data's scale.
     */
    static Strengths of(Search search, Task task, LinearProblem problem) {
        if (!search.strengths().isEmpty()) {
            return new Strengths(search.strengths(), false);
        }
        if (search.recipe().has(Recipe.ADDITIVE)) {
            // The penalties are chosen already, so the path only tries them stronger and weaker.
            return new Strengths(
                    geometric(
                            4 / task.table().totalWeight(),
                            0.25 / task.table().totalWeight(),
                            Objects.requireNonNullElse(search.points(), 3)),
                    false);
        }
        Rows rows = problem.rows();
        Shape shape = rows.shape();
        double[] point = new double[shape.dimension()];
        System.arraycopy(bestIntercepts(task), 0, point, shape.weights(), shape.intercepts());
        Expansion start = rows.expand(point, Sample.all(shape.rows()));
        double[] slopes = Arrays.copyOf(start.estimate().gradient(), shape.weights());
        double strongest = search.l1Ratio() == 0
                ? 10 * Vectors.squaredNorm(slopes) / start.estimate().value()
                : Vectors.largest(slopes, slopes.length) / search.l1Ratio();
        double first = strongest > 0 && Double.isFinite(strongest) ? strongest : 1;
        // The weak end reaches C = 100 for L2 and C = 10 for L1, whose optimum is harder to pin down there.
        double total = task.table().totalWeight();
        double usual =
                search.l1Ratio() == 0 ? Math.min(1e-4 * first, 0.01 / total) : Math.min(1e-3 * first, 0.1 / total);
        double last = forSmallColumns(search, problem, start, usual);
        return new Strengths(
                geometric(first, last, Objects.requireNonNullElse(search.points(), POINTS)),
                search.points() == null && last == usual);
    }

    /** Four digits can be typed again. */
    private static List<Double> geometric(double first, double last, int points) {
        return IntStream.range(0, points)
                .mapToObj(i -> new BigDecimal(first * Math.pow(last / first, i / (points - 1.0)))
                        .round(new MathContext(4))
                        .doubleValue())
                .distinct()
                .toList();
    }

    /** Returns a weaker end than the usual one, if that would still halve the weight of a column which may matter. */
    private static double forSmallColumns(Search search, LinearProblem problem, Expansion start, double usual) {
        Examples examples = Objects.requireNonNull(problem.rows().given());
        Shape shape = problem.rows().shape();
        int[] some = new RowPicker((int) shape.rows()).apply(new Sample(0, 0, Math.min(MEASURED_ROWS, shape.rows())));
        ColumnMoments moments = ColumnMoments.of(examples.matrix(), some, examples::weight);
        double squaredSlope = start.sizes().squaredSlope() / shape.outputs();
        // The loss itself stands for a kink's curvature.
        double curvature = shape.loss().isSmooth()
                ? start.sizes().curvature() / shape.outputs()
                : squaredSlope / start.estimate().value();
        double last = usual;
        int smallest = -1;
        for (int column = 0; column < shape.columns(); column++) {
            double spread = moments.spread(column);
            double noise = spread * Math.sqrt(squaredSlope / shape.rows());
            double slope = Vectors.largest(
                    Arrays.copyOfRange(
                            start.estimate().gradient(), column * shape.outputs(), (column + 1) * shape.outputs()),
                    shape.outputs());
            double halving =
                    search.l1Ratio() == 0 ? curvature * spread * spread : Math.max(slope, SIGNIFICANT * noise) / 2;
            boolean mayMatter = moments.nonZeroShare(column) > 0.1
                    || (moments.nonZeroShare(column) > 0.01 && slope > SIGNIFICANT * noise);
            // The slope of a constant column is rounding error, and no sign of small values.
            if (mayMatter && spread > 0 && halving > Double.MIN_NORMAL && halving < usual && halving / 100 < last) {
                last = halving / 100;
                smallest = column;
            }
        }
        if (smallest >= 0) {
            Faults.log()
                    .info(
                            "the path goes on to a weak penalty for the small values of '{}'; " + Hint.STANDARDIZE
                                    + " would treat all columns alike",
                            problem.name(smallest));
        }
        return last;
    }

    /** Returns the scores that predict the mean label, or the share of each class. Where those are not the best, they are near enough. */
    private static double[] bestIntercepts(Task task) {
        if (task.classes().isEmpty()) {
            return new double[] {task.typicalIntercept()};
        }
        double[] shares = new double[task.classes().size()];
        for (int row = 0; row < task.targets().length; row++) {
            shares[(int) task.targets()[row]] += task.table().weight(row);
        }
        Vectors.scale(shares, 1 / task.table().totalWeight());
        DoubleUnaryOperator score = task.loss().link() == Link.NONE
                ? share -> 2 * share - 1
                : task.loss().isSoftmax() ? Math::log : share -> Math.log(share / (1 - share));
        return Arrays.stream(shares)
                .skip(shares.length == 2 ? 1 : 0)
                .map(score)
                .map(own -> own + task.typicalIntercept())
                .toArray();
    }
}
