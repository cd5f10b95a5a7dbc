package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.structure.Certifier;
import dev.surestep.core.internal.structure.Meter;
import java.util.OptionalDouble;

/** Stops when a point is proved to be within the tolerance, by its own certificate or by the best lower bound. */
final class GapCriterion extends ExactCriterion {
    /** No smaller gap is claimed: the objective itself is a rounded sum. */
    private static final double LEAST_GAP = 1e-15;

    /** A solver's gain between two looks is far below what is left to gain, but a first try costs little. */
    private static final double FIRST_TRY = 3;

    private final Certifier certifier;
    private double lowerBound;
    private double latestEstimate = 1;
    private double lastValue = Double.POSITIVE_INFINITY;

    /** The signs of a small gap: its estimate, the last gain, and the gain that a Newton step predicts. */
    private final ProofSchedule byEstimate;

    private final ProofSchedule byGain;
    private final ProofSchedule byPrediction;

    /** The gap of the best point by its own certificate, once that meets the tolerance. */
    private double ownGap = Double.POSITIVE_INFINITY;

    private boolean isZero;
    private boolean concluded;

    GapCriterion(Objective objective, Certifier certifier, double tolerance, Budget budget, double[] start) {
        super(objective, tolerance, budget, start);
        this.certifier = certifier;
        byEstimate = new ProofSchedule(tolerance);
        byPrediction = new ProofSchedule(tolerance / 2);
        byGain = new ProofSchedule(FIRST_TRY * tolerance);
    }

    @Override
    void test(double[] x, double value, Estimate exact) {
        if (!Double.isFinite(value)) {
            return;
        }
        double gap = certifier.estimateGap(x, exact);
        double estimate = gap == 0 ? 0 : gap / value;
        double gain = Math.abs(lastValue - value) / value;
        lastValue = value;
        expect(estimate);
        if (gap() > tolerance && (byEstimate.isDue(estimate) || byGain.isDue(gain))) {
            prove(x, budget);
            byPrediction.failed(1, tolerance / gap());
            byGain.failed(gain, tolerance / gap());
            if (byEstimate.isDue(estimate)) {
                byEstimate.failed(estimate, tolerance / gap());
            }
        }
        requireUnproved();
    }

    @Override
    public void predict(double[] x, double gain) {
        if (byPrediction.isDue(gain / lastValue)) {
            prove(x, budget);
            byPrediction.failed(gain / lastValue, tolerance / gap());
            byGain.failed(1, tolerance / gap());
            requireUnproved();
        }
    }

    @Override
    void requireMinimizer(double value) {
        if (value < certifier.separableBelow() && certifier.separableBelow() > 0) {
            throw new Halt(
                    Stop.NO_MINIMIZER,
                    "the classes are separable, so the unpenalised loss has no minimiser; these weights separate them");
        }
    }

    @Override
    public void take(Certifier.Certificate certificate, double expectedGap) {
        see(certificate.point(), certificate.objective());
        accept(certificate);
        expect(expectedGap);
        requireUnproved();
        requireProgress();
    }

    @Override
    public void startOver() {
        latestEstimate = 1;
        improved();
    }

    private void expect(double estimate) {
        if (estimate < latestEstimate) {
            latestEstimate = estimate;
            improved();
        }
    }

    private void requireUnproved() {
        if (gap() <= tolerance) {
            throw converged();
        }
    }

    /** Only the objective of the last point is found whatever the budget, and not even that when time is up. */
    @Override
    public Verdict conclude(double[] x) {
        concluded = true;
        double before = budget.passes();
        boolean mustLook = bestObjective == Double.POSITIVE_INFINITY || budget.spareRows() > 0;
        try {
            if (gap() > tolerance && mustLook) {
                prove(Double.isFinite(objective.proximal().value(x)) ? x : best, rows -> {
                    if (budget.passes() == before) {
                        budget.charge(rows);
                    } else {
                        budget.chargeIfSpare(rows);
                    }
                });
            }
        } catch (Halt spent) {
            return verdict();
        }
        return verdict();
    }

    private Verdict verdict() {
        return new Verdict(best, bestObjective, gap() <= tolerance ? converged() : null, standing());
    }

    private void prove(double[] x, Meter meter) {
        certifier.certify(x, tolerance, meter, certificate -> {
            offer(certificate.point(), certificate.objective());
            accept(certificate);
        });
    }

    private void accept(Certifier.Certificate certificate) {
        double value = certificate.objective();
        double least = value - certificate.rounding();
        if (!Double.isFinite(value)) {
            return;
        }
        // The error of the objective is bounded loosely, so it may not count for more than half of it here.
        double own = certificate.gap() / Math.max(least, value / 2);
        if (certificate.isZero() || own <= tolerance) {
            best = certificate.point().clone();
            bestObjective = value;
            isZero = certificate.isZero();
            ownGap = isZero ? 0 : Math.max(LEAST_GAP, own);
        } else if (least - certificate.gap() > lowerBound) {
            lowerBound = least - certificate.gap();
        }
    }

    /** A bound above an objective that was seen contradicts it, and is dropped. */
    private double gap() {
        if (lowerBound > bestObjective) {
            lowerBound = 0;
        }
        return ownGap <= tolerance ? ownGap : lowerBound > 0 ? Math.max(LEAST_GAP, 1 - lowerBound / bestObjective) : 1;
    }

    private Halt converged() {
        return explain(new Halt(Stop.CONVERGED, standing()));
    }

    /** A run may also converge to, or stall near, an infimum that no point reaches. */
    @Override
    public Halt explain(Halt halt) {
        String cause = halt.stop == Stop.CONVERGED || halt.stop == Stop.STALLED ? certifier.whyNoMinimizer() : null;
        return cause == null ? halt : new Halt(Stop.NO_MINIMIZER, cause);
    }

    private String standing() {
        return isZero
                ? "the objective is zero within the rounding of the scores"
                : "relative gap " + Text.twoDigits(gap()) + (gap() <= tolerance ? " <= " : " > ")
                        + Text.twoDigits(tolerance);
    }

    @Override
    public OptionalDouble relativeGap() {
        return OptionalDouble.of(concluded ? gap() : Math.min(gap(), latestEstimate));
    }

    @Override
    public void saveOrRestore(State state) {
        super.saveOrRestore(state);
        lowerBound = state.number("lower-bound", lowerBound);
        latestEstimate = state.number("latest-estimate", latestEstimate);
        byEstimate.saveOrRestore(state, "prove-below");
        byGain.saveOrRestore(state, "gain-to-prove");
        byPrediction.saveOrRestore(state, "prediction-to-prove");
        lastValue = state.number("last-value", lastValue);
    }
}
