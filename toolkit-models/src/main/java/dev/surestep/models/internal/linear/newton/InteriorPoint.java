package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Certifier;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.curvature.ExactSystems;
import dev.surestep.models.internal.linear.proof.DualityGap;
import dev.surestep.models.internal.linear.proof.KinkGap;
import dev.surestep.models.internal.loss.ClippedSlope;
import dev.surestep.models.internal.penalty.PenaltyGap;
import dev.surestep.models.internal.penalty.Regularizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A primal-dual interior-point method with the predictor and corrector of Mehrotra (1992). Each L1 term and each bound is one kink, and
 * so is each row and output of a kinked loss. Its iterations hardly depend on the units of the data.
 */
final class InteriorPoint implements Iteration {
    private static final Logger LOG = LoggerFactory.getLogger(InteriorPoint.class);
    private static final int MOST_ITERATIONS = 200;

    /** By how much a solve shrinks its residual: for a step, and for a proof. */
    private static final double ACCURACY = 1e-4;

    private static final double PROOF_ACCURACY = 1e-8;

    /** The method ends after this many proofs have failed, each at a gap several times smaller. The first few insist on exact zeros. */
    private static final int MOST_PROOFS = 8;

    private static final int SPARSE_PROOFS = 5;

    private final Run run;
    private final Goal goal;
    private final MemoryRows rows;
    private final Shape shape;
    private final Regularizer penalty;
    private final @Nullable ClippedSlope kinked;

    /** The number of the rows' kinks, which come first. */
    private final int ofRows;

    /** The weight behind each later kink. */
    private final int[] weightOf;

    private final double[] places;
    private final double[] weights;
    private final Complementarity kinks;
    private double[] x;
    private long iterations;
    private long proofs;

    /** The share of its way that the last step went, which under a smooth loss is the most by which the products may fall next. */
    private double lastShare = 1;

    InteriorPoint(Run run, Goal goal, double[] start) {
        this.run = run;
        this.goal = goal;
        rows = goal.local();
        shape = rows.shape();
        penalty = goal.penalty();
        kinked = shape.loss() instanceof ClippedSlope loss ? loss : null;
        ofRows = kinked == null ? 0 : (int) shape.rows() * shape.outputs();
        // Each kink is a place, the two ends of its slopes, and a row or a weight. The objective is taken times the
        // rows.
        List<double[]> all = new ArrayList<>();
        for (int k = 0; kinked != null && k < ofRows; k++) {
            double target = rows.examples().targets()[row(k)];
            int c = k % shape.outputs();
            all.add(new double[] {
                kinked.kink(target, c) + KinkGap.overshoot(kinked, target, c, run.tolerance()),
                kinked.slopeBelow(target, c),
                kinked.slopeAbove(target, c),
                row(k)
            });
        }
        for (int j = 0; j < shape.weights(); j++) {
            double l1 = shape.rows() * penalty.kinks().l1().at(j);
            Stream.of(
                            new double[] {0, -l1, l1, j},
                            new double[] {penalty.kinks().lower().at(j), Double.NEGATIVE_INFINITY, 0, j},
                            new double[] {penalty.kinks().upper().at(j), 0, Double.POSITIVE_INFINITY, j})
                    .filter(kink -> Double.isFinite(kink[0]) && kink[1] < kink[2])
                    .forEach(all::add);
        }
        IntFunction<double[]> field =
                at -> all.stream().mapToDouble(kink -> kink[at]).toArray();
        places = field.apply(0);
        weightOf = all.stream().skip(ofRows).mapToInt(kink -> (int) kink[3]).toArray();
        weights = IntStream.range(0, places.length)
                .mapToDouble(k -> k < ofRows ? rows.examples().weight(row(k)) : 1)
                .toArray();
        kinks = new Complementarity(
                weights,
                field.apply(1),
                field.apply(2),
                new PerEntry(kinked == null ? 0 : kinked.softness(), null, ofRows, 0));
        x = rows.centre().inside(start, shape).clone();
    }

    /** Returns the cost of one iteration's factorisation. */
    static double factorCost(Goal goal) {
        double[] none = {};
        // The kinks of the penalty add an uneven diagonal.
        PerEntry uneven = goal.penalty().isSmooth() ? PerEntry.all(0) : new PerEntry(0, new double[] {2}, 1, 1);
        return ExactSystems.cost(system(
                goal,
                goal.local()
                        .expandWith(
                                none, none, none, new double[goal.rows().shape().dimension()]),
                uneven,
                count -> {}));
    }

    /** Returns the smooth problem whose Hessian is that of Newton's equations. It has no objective or gradient to hold a step back. */
    private static Iterate system(Goal goal, Expansion loss, PerEntry diagonal, Meter meter) {
        double[] zero = new double[goal.rows().shape().dimension()];
        Regularizer smooth = new Regularizer(goal.penalty().quadratic().plus(diagonal), Separable.NONE, null);
        return new Iterate(
                goal.rows(), smooth, zero, Sample.all(goal.rows().shape().rows()), loss, 0, zero, meter);
    }

    private int row(int k) {
        return rows.allRows()[k / shape.outputs()];
    }

    /** Returns what a vector adds to each kink's excess. */
    private double[] moves(double[] vector) {
        run.charge(ofRows == 0 ? 0 : shape.rows() / 2.0);
        double[] moves =
                Arrays.copyOf(ofRows == 0 ? new double[0] : rows.scores(vector, rows.allRows()), places.length);
        for (int k = ofRows; k < moves.length; k++) {
            moves[k] = vector[weightOf[k - ofRows]];
        }
        return moves;
    }

    /** Returns the loss around a point, where a kinked one has the slopes and curvatures of its kinks. */
    private Iterate evaluate(double[] point) {
        Sample all = Sample.all(shape.rows());
        if (kinked == null) {
            return Iterate.of(rows, penalty, point, all, run);
        }
        double[] scores = Arrays.copyOf(moves(point), ofRows);
        double[] offsets = rows.examples().offsets();
        for (int k = 0; offsets != null && k < ofRows; k++) {
            scores[k] += offsets[row(k) * shape.outputs() + k % shape.outputs()];
        }
        double[] slopes = IntStream.range(0, ofRows).mapToDouble(kinks::slope).toArray();
        double[] curvatures = IntStream.range(0, ofRows)
                .mapToDouble(k -> weights[k] * kinks.curvature(k))
                .toArray();
        return Iterate.of(
                rows, penalty, point, all, rows.expandWith(scores, slopes, curvatures, byRows(kinks::slope)), run);
    }

    private DualityGap gap(Iterate at) {
        return kinked == null
                ? new DualityGap(at, run.tolerance())
                : new KinkGap(at, kinked, (row, output) -> 0, run.tolerance());
    }

    /** Returns the gradient of the mean loss for a slope at each of the rows' kinks. */
    private double[] byRows(IntToDoubleFunction slope) {
        if (ofRows == 0) {
            return new double[shape.dimension()];
        }
        run.charge(shape.rows() / 2.0);
        double[] weighted = new double[ofRows];
        Arrays.setAll(weighted, k -> weights[k] * slope.applyAsDouble(k));
        return rows.transposeTimes(weighted, rows.allRows(), 1.0 / shape.rows());
    }

    /** Returns the sum of a number for each of the penalty's kinks, by weight and on the scale of the mean loss. */
    private double[] byWeight(IntToDoubleFunction number) {
        double[] sums = new double[shape.dimension()];
        for (int k = ofRows; k < places.length; k++) {
            sums[weightOf[k - ofRows]] += number.applyAsDouble(k) / shape.rows();
        }
        return sums;
    }

    private double[] excesses(Iterate at) {
        double[] excesses =
                Arrays.copyOf(Objects.requireNonNull(at.loss().terms()).scores(), places.length);
        Arrays.setAll(excesses, k -> (k < ofRows ? excesses[k] : at.x()[weightOf[k - ofRows]]) - places[k]);
        return excesses;
    }

    @Override
    public void step() {
        if (iterations++ == 0) {
            begin();
        }
        Iterate at = evaluate(x);
        double[] excesses = excesses(at);
        double[] diagonal = byWeight(kinks::curvature);
        ExactSystems systems = new ExactSystems(
                system(goal, at.loss(), PerEntry.of(Arrays.copyOf(diagonal, shape.weights()), 0), run));
        Complementarity.Change predicted = kinks.aim(excesses, 0, kinks.none());
        double[] affine = solve(at, systems, predicted, 1);
        double products = kinks.gap(predicted, 0);
        double reach = kinks.stepSize(predicted);

        Certifier.Certificate unproved = gap(at).unproved();
        double open = products / shape.rows() / unproved.objective();
        run.submit(unproved, open);
        if (lastShare == 1
                && (open <= Math.max(run.tolerance(), PenaltyGap.ROUNDING) / 2
                        || unproved.objective() <= PenaltyGap.ROUNDING * goal.spread())) {
            prove(systems, proofs++ < SPARSE_PROOFS ? atKinks(Vectors.plus(x, reach, affine), predicted) : x, diagonal);
        }

        double fall = Math.max(1 - lastShare, Math.pow(kinks.gap(predicted, reach) / products, 3));
        Complementarity.Change corrected =
                kinks.aim(excesses, fall * products / kinks.count(), lastShare == 1 ? predicted : kinks.none());
        double[] direction = solve(at, systems, corrected, ACCURACY);
        double longest = kinks.stepSize(corrected);
        double stepSize = kinked == null ? whileModelHolds(at, direction, longest, products / shape.rows()) : longest;
        if (!(stepSize > 0 && Vectors.isFinite(direction)) || proofs >= MOST_PROOFS || iterations >= MOST_ITERATIONS) {
            throw run.stalled();
        }
        LOG.debug(
                "pass {}: an interior step of size {} from the objective {} and the gap {}",
                Math.round(run.passes()),
                stepSize,
                unproved.objective(),
                open);
        run.describe(stepSize, shape.rows(), shape.rows());
        lastShare = stepSize / longest;
        kinks.move(corrected, stepSize);
        x = penalty.kinks().after(x, stepSize, direction);
    }

    /** Starts inside the bounds, by about as much as moves the scores by their spread. */
    private void begin() {
        double spread = goal.spread();
        double[] reaches = rows.columnMoments()[1];
        Arrays.setAll(
                reaches,
                j -> (kinked == null ? 0.1 : spread) / Math.sqrt((reaches[j] > 0 ? reaches[j] : 1) * shape.columns()));
        for (int j = 0; j < shape.weights(); j++) {
            double lower = penalty.kinks().lower().at(j);
            double upper = penalty.kinks().upper().at(j);
            double margin = Math.min(reaches[j / shape.outputs()], (upper - lower) / 2);
            x[j] = Math.max(lower + margin, Math.min(upper - margin, x[j]));
        }
        Iterate at = evaluate(x);
        double[] excesses = excesses(at);
        double level = Math.max(gap(at).objective() / shape.outputs(), kinked == null ? 0 : spread / 10);
        for (int k = 0; k < places.length; k++) {
            kinks.start(k, excesses[k], level, k < ofRows ? spread : reaches[weightOf[k - ofRows] / shape.outputs()]);
        }
    }

    /** Returns the Newton step of the point for a change that was aimed, and completes the change. */
    private double[] solve(Iterate at, ExactSystems systems, Complementarity.Change change, double accuracy) {
        double[] gradient = Vectors.plus(at.gradient(), 1, byRows(k -> change.slopes()[k]));
        Vectors.add(gradient, 1, byWeight(k -> kinks.slope(k) + change.slopes()[k]));
        double[] step = systems.step(gradient, accuracy);
        kinks.follow(change, moves(step));
        return step;
    }

    /** Halves a step until a smooth loss exceeds its quadratic model by less than that model's own bend and a share of the gap. */
    private double whileModelHolds(Iterate at, double[] direction, double longest, double gap) {
        at.charge(0.5);
        Expansion.Line line = at.loss().along(direction, null);
        double[] here = line.at(0);
        double stepSize = longest;
        while (stepSize > 0
                && !(line.at(stepSize)[0] - here[0] - stepSize * here[1]
                        <= stepSize * (0.75 * here[2] + gap / 4) + PenaltyGap.ROUNDING * here[0])) {
            stepSize /= 2;
        }
        return stepSize;
    }

    /** Puts each weight that a kink of the penalty holds exactly there. */
    private double[] atKinks(double[] point, Complementarity.Change predicted) {
        for (int k = ofRows; k < places.length; k++) {
            point[weightOf[k - ofRows]] = kinks.holds(k, predicted) ? places[k] : point[weightOf[k - ofRows]];
        }
        return point;
    }

    private void prove(ExactSystems systems, double[] near, double[] diagonal) {
        Iterate at = evaluate(rows.centre().rounded(feasible(near), shape));
        double[] ofKinks = byWeight(kinks::slope);
        BinaryOperator<double[]> withKinks = (from, gradient) -> IntStream.range(0, x.length)
                .mapToDouble(j -> gradient[j] + ofKinks[j] + diagonal[j] * (from[j] - at.x()[j]))
                .toArray();
        DualityGap.Model model = new DualityGap.Model(
                null,
                Separable.NONE,
                withKinks,
                (from, gradient, accuracy) -> systems.step(gradient, PROOF_ACCURACY),
                () -> systems.resolves(at));
        run.submit(gap(at).byNewton(model, null), 1);
    }

    private double[] feasible(double[] point) {
        double[] clipped = point.clone();
        penalty.kinks().apply(clipped, 0);
        return clipped;
    }

    @Override
    public double[] point() {
        return rows.centre().outside(feasible(x), shape);
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        iterations = state.count("iterations", iterations);
        proofs = state.count("proofs", proofs);
        lastShare = state.size("last-share", lastShare);
        kinks.saveOrRestore(state);
    }
}
