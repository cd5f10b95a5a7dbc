package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.structure.Certifier;
import java.util.OptionalDouble;

/** Stops when the best objective is within the tolerance of the best proved lower bound. */
final class GapJudge extends ExactJudge {
    /** No smaller gap is claimed: the objective itself is a rounded sum. */
    private static final double ROUNDING = 1e-15;

    private final Certifier certifier;
    private double lowerBound;
    private boolean concluded;
    private double latestEstimate = 1;
    /** A proof costs a pass, so it is tried only once the estimated gap is this small. */
    private double proveBelow;

    GapJudge(Objective objective, Certifier certifier, double tolerance, Budget budget, double[] start) {
        super(objective, tolerance, budget, start);
        this.certifier = certifier;
        this.proveBelow = tolerance;
    }

    @Override
    void test(double[] x, double value, Estimate exact) {
        if (!Double.isFinite(value)) {
            return;
        }
        double gap = certifier.estimateGap(x, exact);
        double estimate = gap <= 0 ? 0 : gap / value;
        if (estimate < latestEstimate) {
            latestEstimate = estimate;
            improved();
        }
        if (certifier.estimateIsProof()) {
            raiseBound(value - gap);
        } else if (estimate <= proveBelow) {
            prove(x);
            proveBelow = estimate * Math.max(0.01, Math.min(0.5, tolerance / gap()));
        }
        if (gap() <= tolerance) {
            throw converged();
        }
    }

    @Override
    public Verdict conclude(double[] x) {
        concluded = true;
        if (gap() > tolerance) {
            prove(Double.isFinite(objective.proximal().value(x)) ? x : best);
        }
        return new Verdict(best, bestObjective, gap() <= tolerance ? converged() : null, standing());
    }

    private void prove(double[] x) {
        Certifier.Certificate certificate = certifier.certify(x, budget);
        offer(certificate.point(), certificate.objective());
        raiseBound(certificate.objective() - certificate.gap());
    }

    private void raiseBound(double bound) {
        if (bound > lowerBound && Double.isFinite(bound)) {
            lowerBound = bound;
        }
    }

    private double gap() {
        return bestObjective == 0 ? 0 : Math.max(ROUNDING, 1 - lowerBound / bestObjective);
    }

    private Halt converged() {
        return new Halt(Stop.CONVERGED, standing());
    }

    private String standing() {
        return Text.format("relative gap %.1e %s %.1e", gap(), gap() <= tolerance ? "<=" : ">", tolerance);
    }

    @Override
    public OptionalDouble relativeGap() {
        return OptionalDouble.of(concluded ? gap() : Math.min(gap(), latestEstimate));
    }

    @Override
    public void exchange(State state) {
        super.exchange(state);
        lowerBound = state.number("lower-bound", lowerBound);
        latestEstimate = state.number("latest-estimate", latestEstimate);
        proveBelow = state.number("prove-below", proveBelow);
    }
}
