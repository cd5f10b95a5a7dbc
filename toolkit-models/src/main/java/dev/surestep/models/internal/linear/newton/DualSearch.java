package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.ProofSchedule;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Certifier;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.proof.DualityGap;
import dev.surestep.models.internal.loss.KinkedLoss;
import dev.surestep.models.internal.loss.SquaredHingeLoss;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.RowReader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs {@link DualAscent} on each output for as long as the gap falls quickly. Its speed depends on the units of the
 * features, so where it lags, Newton's method takes over from what it has reached.
 */
final class DualSearch implements Iteration {
    private static final Logger LOG = LoggerFactory.getLogger(DualSearch.class);
    private static final double PASSES_IN_STEP = 3;

    /** The ascent may spend these passes, and as many again for each digit that it takes off the gap. */
    private static final double PASSES_FOR_DIGIT = 16;

    /** The stiffness is about the number of visits that take a row's slope across its range. */
    private static final double MOST_STIFFNESS = 300;

    /** Data is wide if factoring a Hessian costs this many passes. Newton's method is slow there too. */
    private static final double WIDE = 30;

    private static final double PATIENCE_IF_WIDE = 3;

    /** With a larger relative gap, the ascent's point is no better a start than the user's. */
    private static final double USEFUL_GAP = 0.1;

    /** Below this share of the first gap, what is left may be rounding. */
    private static final double ROUNDING = 1e-14;

    private static final int MOST_PROOFS = 4;

    private final Run run;
    private final MemoryRows rows;
    private final Shape shape;
    private final Goal problem;
    private final double l2;
    private final double[] start;
    private final ProofSchedule schedule;
    private final int[] allRows;
    private DualAscent[] ascents = {};
    private @Nullable Iteration successor;
    private double stiffness;
    private double[] x;
    private double firstGap;
    private double leastGap = Double.POSITIVE_INFINITY;

    private long proofs;

    /** Starts from slopes of zero, which decide the weights; {@code start} is kept for Newton's method. */
    DualSearch(Run run, Goal problem, double[] start) {
        this.run = run;
        this.problem = problem;
        this.start = start;
        rows = problem.local();
        l2 = problem.penalty().quadratic().evenStrength();
        shape = rows.shape();
        allRows = RowPicker.range((int) shape.rows());
        x = rows.centre().inside(start, shape);
        // The squared hinge is proved by the slopes of its scores, which lag behind those of the ascent.
        schedule = new ProofSchedule(run.tolerance() * (shape.loss().isSmooth() ? 0.1 : 0.9));
    }

    /** Returns whether the ascent is worth a try. On the squared hinge Newton's method is hard to beat. */
    static boolean suits(Goal problem, double[] start) {
        Shape shape = problem.rows().shape();
        return problem.penalty().quadratic().evenStrength() > 0
                && problem.penalty().isSmooth()
                && problem.rows().local() != null
                && shape.rows() < Integer.MAX_VALUE / DualAscent.FIELDS
                && (shape.loss() instanceof KinkedLoss
                        || (shape.loss() instanceof SquaredHingeLoss && isWide(shape) && !shape.hasWeights(start)));
    }

    private static boolean isWide(Shape shape) {
        return shape.factorCost((double) Math.min(shape.rows(), shape.columns())) > WIDE * shape.passCost(shape.rows());
    }

    @Override
    public void step() {
        if (successor == null && ascents.length == 0) {
            begin();
        }
        if (successor == null) {
            ascend();
        } else {
            successor.step();
        }
    }

    private void begin() {
        run.charge(allRows.length / 2.0);
        double[] squaredNorms = measureRows();
        boolean mayBeStiff = isWide(shape) && !shape.loss().isSmooth();
        if (!(stiffness > 0 && stiffness < (mayBeStiff ? 1 / Math.sqrt(ROUNDING) : MOST_STIFFNESS))) {
            LOG.debug("no dual ascent, since its stiffness is {}", stiffness);
            successor = newton(start);
            return;
        }
        if (Vectors.largest(start, start.length) > 0) {
            show(run.value(start, Sample.all(shape.rows())).value(), 1);
        }
        createAscents(squaredNorms);
        x = new double[x.length];
    }

    /** Sets the stiffness, and returns the rows' squared norms. */
    private double[] measureRows() {
        RowReader reader = rows.examples().matrix().reader();
        double[] squaredNorms = new double[allRows.length];
        double total = 0;
        for (int row = 0; row < squaredNorms.length; row++) {
            squaredNorms[row] = reader.squaredNorm(row);
            total += rows.examples().weight(row) * squaredNorms[row];
        }
        stiffness = total / allRows.length / (l2 * allRows.length) / problem.spread();
        return squaredNorms;
    }

    private void createAscents(double[] squaredNorms) {
        ascents = new DualAscent[shape.outputs()];
        rows.forEach(ascents.length, c -> ascents[c] = new DualAscent(rows.examples(), shape, c, l2, squaredNorms));
    }

    private void ascend() {
        run.charge(shape.hasWeights(x) ? allRows.length / 2.0 : 0);
        double[] scores = rows.scores(x, allRows);
        rows.forEach(ascents.length, c -> ascents[c].assess(scores));
        double objective =
                Arrays.stream(ascents).mapToDouble(DualAscent::objective).sum();
        double gap = Arrays.stream(ascents).mapToDouble(DualAscent::gap).sum();
        show(objective, gap / objective);
        if (gap <= schedule.bar() * objective) {
            prove(gap / objective);
        }
        firstGap = Math.max(firstGap, leastGap == Double.POSITIVE_INFINITY ? gap : 0);
        leastGap = Math.min(leastGap, gap);
        double allowed =
                PASSES_FOR_DIGIT * (isWide(shape) ? PATIENCE_IF_WIDE : 1) * (1 + Math.log10(firstGap / leastGap));
        if (run.passes() < allowed && gap > ROUNDING * firstGap && proofs < MOST_PROOFS) {
            improve(schedule.bar() * objective / 2);
        } else {
            LOG.debug("pass {}: the dual ascent lags at a gap of {}", Math.round(run.passes()), gap / objective);
            successor = gap < USEFUL_GAP * objective ? fromHere() : newton(start);
            ascents = new DualAscent[0];
        }
    }

    private void show(double objective, double expectedGap) {
        run.submit(new Certifier.Certificate(point(), objective, Double.POSITIVE_INFINITY, 0, false), expectedGap);
    }

    /** A product for one output is half of that output's share of a pass. */
    private void improve(double goal) {
        long mostProducts = (long) (2 * Math.min(PASSES_IN_STEP, run.passesLeft()) * allRows.length);
        long seed = run.nextSeed();
        double[] next = new double[x.length];
        rows.forEach(ascents.length, c -> ascents[c].improve(goal / ascents.length, mostProducts, seed));
        long products = 0;
        for (DualAscent ascent : ascents) {
            ascent.writePoint(next);
            products += ascent.products();
        }
        x = rows.centre().rounded(next, shape);
        // No sweep fits into what is left of the budget, so asking for one ends the run.
        run.charge(
                products == 0 && run.passesLeft() < PASSES_IN_STEP
                        ? PASSES_IN_STEP * allRows.length
                        : products / 2.0 / ascents.length);
    }

    /** Ends the run if the certificate agrees with the estimate, and otherwise aims lower by what it missed. */
    private void prove(double estimate) {
        // Under a blunt enough kink, the slopes of the smooth problem are those of the ascent.
        Certifier.Certificate certificate = shape.loss() instanceof KinkedLoss kinked
                ? withSlopes(kinked, 0.1 / Math.max(1, stiffness)).certify()
                : new DualityGap(Iterate.of(rows, problem.penalty(), x, Sample.all(shape.rows()), run), run.tolerance())
                        .plain();
        run.submit(certificate, estimate);
        schedule.failed(estimate, run.tolerance() * certificate.objective() / certificate.gap() / 2);
        proofs++;
    }

    private Iteration fromHere() {
        return shape.loss() instanceof KinkedLoss kinked
                ? new Handover(run, problem, withSlopes(kinked, 1))
                : newton(point());
    }

    private AugmentedLagrangian withSlopes(KinkedLoss kinked, double relativeSharpness) {
        double[] slopes = new double[allRows.length * shape.outputs()];
        for (DualAscent ascent : ascents) {
            ascent.writeSlopes(slopes);
        }
        AugmentedLagrangian multipliers = new AugmentedLagrangian(run, problem, kinked, point());
        multipliers.startFrom(slopes, relativeSharpness);
        return multipliers;
    }

    private Iteration newton(double[] from) {
        return problem.newton(run, from);
    }

    @Override
    public double[] point() {
        return successor != null ? successor.point() : rows.centre().outside(x, shape);
    }

    @Override
    public void saveOrRestore(State state) {
        if (!state.flag("ascending", successor == null && !state.isRestoring())) {
            successor = successor == null ? newton(start) : successor;
            successor.saveOrRestore(state);
        } else if (state.flag("begun", ascents.length > 0)) {
            if (state.isRestoring()) {
                createAscents(measureRows());
            }
            x = state.vector("x", x);
            firstGap = state.number("first-gap", firstGap);
            leastGap = state.number("least-gap", leastGap);
            schedule.saveOrRestore(state, "prove-below");
            proofs = state.count("proofs", proofs);
            for (int c = 0; c < ascents.length; c++) {
                ascents[c].saveOrRestore(state.within("output-" + c));
            }
        }
    }
}
