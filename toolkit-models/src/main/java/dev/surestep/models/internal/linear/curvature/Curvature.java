package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Secants;
import dev.surestep.core.internal.driver.State;
import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.proof.DualityGap;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.penalty.Regularizer;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives the Newton steps of one run. It keeps a Hessian until the steps since have cost about as much as a new one and are converging
 * slowly, and puts more into the next when a fresh one disappoints.
 */
public final class Curvature {
    private static final Logger LOG = LoggerFactory.getLogger(Curvature.class);

    /** In nanoseconds: what an iteration is taken to cost beyond its passes, so that small problems need few. */
    private static final double ITERATION_COST = 1e5;

    /** The share of the expected decrease that is left after a step with a fresh Hessian. */
    private static final double FRESH_RATE = 0.01;

    /** Below this share of the objective, the decrease is small enough for the quadratic model to hold. */
    private static final double NEAR = 1e-3;

    /** The logarithm of a step size from which its Hessian counts as out of date, and a size that blames its rows. */
    private static final double OFF = 0.3;

    private static final double SETBACK = 0.2;

    /** The factor on the rows of a Hessian after one that disappointed. */
    private static final double MORE_ROWS = 4;

    /** A Hessian is kept until the steps since have cost this share of it. */
    private static final double RENT = 0.5;

    /** An exact Hessian for the certificate may cost this many iterations, since it saves about as many. */
    private static final double EXACT_ITERATIONS = 12;

    private static final int SECANTS = 10;

    private Run run;

    /** The work of the earlier runs on a path. */
    private double spentBefore;

    private final Secants secants = new Secants(SECANTS);

    /** What goes into the next Hessian. */
    private final Demands demands = new Demands();

    private double iterations;
    private double lastDecrease = Double.NaN;

    /** Whether the latest step or proof showed that the Hessian is off. */
    private boolean misjudged;

    private long hessians;
    private @Nullable Made made;

    /** Whether the Hessian may not take another step. */
    private boolean isSpent;

    /** A Hessian with all that it was made from, so that a checkpoint can make it again. */
    private record Made(Hessian form, Iterate at, double damping, double spent, double iteration) {}

    public Curvature(Run run) {
        this.run = run;
    }

    /**
     * Goes on in the next run of a path, on the same rows under another penalty. A Hessian of the loss is as good there, and so is each
     * secant, so only the factor is made again.
     */
    public void continueIn(Run next, Regularizer penalty) {
        Made kept = made;
        spentBefore += kept == null
                ? 0
                : run.passes() * kept.at.shape().passCost(kept.at.shape().rows());
        run = next;
        lastDecrease = Double.NaN;
        made = null;
        if (kept != null && !isSpent && kept.form.isReusable() && kept.at.hasAllRows()) {
            Iterate at = kept.at.under(penalty, next);
            boolean isSame = penalty.quadratic().isZero() && kept.at.quadratic().isZero();
            secants.pairs()
                    .replaceAll(pair -> new Secants.Pair(
                            pair.step(),
                            Vectors.minus(
                                    penalty.gradient(pair.change(), pair.step()),
                                    kept.at.quadratic().times(pair.step()))));
            made = new Made(
                    isSame ? kept.form : make(at, kept.damping, kept.spent),
                    at,
                    kept.damping,
                    kept.spent,
                    kept.iteration);
            iterations++;
        } else {
            secants.pairs().clear();
        }
    }

    /**
     * Returns the step from a point.
     *
     * @param damping see {@link GramOrder}
     * @param goal the expected decrease at which the run can end
     */
    public Step step(Iterate at, double damping, double goal) {
        Made kept = made;
        if (kept == null
                || isSpent
                || !kept.form.covers(at)
                || ((misjudged || kept.form.ages()) && isPaidFor(kept, at))) {
            return stepWith(renew(at, damping, kept == null ? "there is none" : "it is out of date"), at, goal);
        }
        Step step = stepWith(kept.form, at, goal);
        boolean isQuadratic = at.shape().loss().isQuadratic();
        double rate = step.decrease() / lastDecrease;
        // A quadratic's Hessian never changes, so a new one would have more rows, and take a pass to choose them.
        double price = isQuadratic ? MORE_ROWS * kept.form.cost + at.passCost() : kept.form.cost;
        if (kept.form.isIterative()
                || (isQuadratic && kept.form.hasAllRows())
                || (step.slope() < 0
                        && !(!Double.isNaN(rate) && isPaidFor(kept, at) && saving(at, step, rate, goal) > price))) {
            return step;
        }
        boolean wasFresh = iterations == kept.iteration + 1 && kept.damping == 0;
        if (!kept.form.hasAllRows()
                && (isQuadratic || (wasFresh && rate > 5 * FRESH_RATE && lastDecrease < NEAR * at.objective()))) {
            demands.multiplyRows(MORE_ROWS);
        }
        return stepWith(renew(at, damping, "its steps converge slowly"), at, goal);
    }

    private Step stepWith(Hessian form, Iterate at, double goal) {
        return form.step(
                at, secants, Double.isNaN(lastDecrease) ? 1 : Math.pow(lastDecrease / at.objective(), 0.25), goal);
    }

    /** Returns the work of the run so far, in the units of {@code Shape.rowCost}. */
    private double spent(Iterate at) {
        return spentBefore + run.passes() * at.shape().passCost(at.shape().rows()) + iterations * overhead(at);
    }

    private static double overhead(Iterate at) {
        return at.rows().isDistributed() ? Rows.JOB_COST : ITERATION_COST;
    }

    private boolean isPaidFor(Made kept, Iterate at) {
        double since = spent(at) - kept.spent;
        return since >= (kept.form.isComplete() ? RENT : 1) * kept.form.cost
                && (!kept.form.isPatient() || since >= kept.spent);
    }

    /** Returns the cost of the iterations that a new Hessian is expected to save. */
    private static double saving(Iterate at, Step step, double rate, double goal) {
        double way = Math.log(Math.min(1, goal / step.decrease()));
        double saved = rate < 1 ? way / Math.log(rate) - way / Math.log(FRESH_RATE) : Double.POSITIVE_INFINITY;
        return saved * (at.passCost() + overhead(at));
    }

    private Hessian renew(Iterate at, double damping, String cause) {
        hessians++;
        isSpent = false;
        misjudged = false;
        double spent = spent(at);
        Hessian form = make(at, damping, spent);
        if (form.isComplete() || !form.usesSecants()) {
            secants.pairs().clear();
        }
        while (form.isDoubtful() && demands.raisePrecision(form, at, new Costs(at, effort(damping, spent)))) {
            form = make(at, damping, spent);
        }
        demands.chargeLeverages(form, at);
        made = new Made(form, at, damping, spent, iterations);
        if (LOG.isDebugEnabled()) {
            LOG.debug(
                    "pass {}: a new Hessian, since {}: {} on {} rows, {}",
                    Math.round(run.passes()),
                    cause,
                    form.getClass().getSimpleName(),
                    form.draw == null ? at.sample().size() : form.draw.size(),
                    effort(damping, spent));
        }
        return form;
    }

    private Effort effort(double damping, double spent) {
        return new Effort(demands.rows, demands.precision, damping, spent, run.seed(-2 - hessians));
    }

    private Hessian make(Iterate at, double damping, double spent) {
        return new Forms(at, effort(damping, spent)).best(demands.overshoots);
    }

    private Made made() {
        return Objects.requireNonNull(made);
    }

    /** Learns from a step of some size, which led from one point to another. */
    public void learn(Iterate from, Step step, double stepSize, Iterate to) {
        Made kept = made;
        if (kept != null && kept.form.usesSecants()) {
            secants.add(
                    new Secants.Pair(Vectors.minus(to.x(), from.x()), Vectors.minus(to.gradient(), from.gradient())));
        }
        if (kept != null && stepSize < SETBACK) {
            // A fresh Hessian whose step had to be shortened that much has missed rows that matter.
            if (iterations == kept.iteration && to.hasAllRows() && kept.form.order != null && !kept.form.hasAllRows()) {
                demands.multiplyRows(MORE_ROWS);
            }
            if (!demands.overshoots
                    && kept.form.isIterative()
                    && !kept.form.isComplete()
                    && to.shape().loss().link() != Link.NONE) {
                LOG.debug("Newton-CG overshoots, with a step size of {}", stepSize);
                demands.overshoots = true;
                isSpent = true;
            }
        }
        misjudged |= !to.shape().loss().isQuadratic() && Math.abs(Math.log(stepSize)) > OFF;
        iterations++;
        lastDecrease = step.decrease();
    }

    /** Makes the next step take a new Hessian, as it must when the rows or the loss have changed. */
    public void forget() {
        made = null;
        secants.pairs().clear();
    }

    /** Asks for a new Hessian with more in it, and returns false if the present one has all that can be given. */
    public boolean tryHarder() {
        isSpent = true;
        return iterations > made().iteration + 1 || demands.raise(made().form);
    }

    /** Returns the Hessian of the latest step, as the certificate uses it. */
    public DualityGap.Model model(Iterate at) {
        return made().form.model(at);
    }

    /** Returns a column that double precision cannot tell from a combination of the others, or −1. */
    public int unresolvedColumn(Iterate at) {
        return made().form.unresolvedColumn(at);
    }

    /** Returns whether there is a Hessian whose steps cost no passes. */
    public boolean isFactored() {
        return made != null && !made.form.isIterative() && made.form.order != null;
    }

    /**
     * Returns by how much the expected decrease must undercut the tolerance before a Newton step can prove it. Drawn rows must make up for
     * the others, and a Hessian that is not exactly that of some rows leaves a residual.
     */
    public double looseness(Iterate at) {
        Draw draw = made().form.draw;
        if (made().form.isIterative() && !at.kinks().isNone()) {
            // Under L1 the gap is in proportion to the residual, and refining that costs more than another step.
            return 1e3;
        }
        return draw != null ? 1.2 * Math.max(1, draw.looseness()) : isExact() || canBeExact(at) ? 1.2 : 1e4;
    }

    private boolean isExact() {
        Made kept = made();
        return iterations == kept.iteration && kept.form.hasAllRows() && kept.damping == 0;
    }

    private boolean canBeExact(Iterate at) {
        Costs exact = new Costs(at, new Effort(Effort.ALL_ROWS, demands.precision, 0, 0, 0));
        return isFactored() && exact.whole() <= EXACT_ITERATIONS * (at.passCost() + overhead(at));
    }

    /** Makes the Hessian exactly that of some rows at this point, if it is not and that costs little. */
    public void sharpen(Iterate at) {
        if ((made().form.draw == null || made().damping > 0) && !isExact() && canBeExact(at)) {
            demands.multiplyRows(Effort.ALL_ROWS);
            renew(at, 0, "the proof needs all rows");
        }
    }

    /** Takes note that a proof fell short of what the Hessian promised. */
    public void distrust() {
        misjudged = true;
    }

    /** Saves or restores; {@code evaluate} gives the objective at a point without charging for it. */
    public void saveOrRestore(State state, int dimension, Function<double[], Iterate> evaluate) {
        demands.saveOrRestore(state);
        iterations = state.size("iterations", iterations);
        lastDecrease = state.number("last-decrease", lastDecrease);
        hessians = state.count("made.draws", hessians);
        misjudged = state.flag("misjudged", misjudged);
        secants.saveOrRestore(state, dimension);
        Made kept = isSpent ? null : made;
        double[] point = state.optionalVector("made.at", kept == null ? null : kept.at.x(), dimension);
        if (point != null) {
            double damping = state.size("made.damping", kept == null ? 0 : kept.damping);
            double spent = state.size("made.spent", kept == null ? 0 : kept.spent);
            double iteration = state.size("made.iteration", kept == null ? 0 : kept.iteration);
            Iterate at = (kept == null ? evaluate.apply(point) : kept.at).saveOrRestore(state.within("made"));
            made = kept == null ? new Made(make(at, damping, spent), at, damping, spent, iteration) : kept;
        }
    }
}
