package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Proximal;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.LinearStructure;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.core.internal.structure.Trait;
import java.util.Arrays;
import java.util.Map;

/** Catalyst's inner objective, f(x) + (pull/2)·‖x − centre‖². It has no certificate: its optimum is not the run's. */
record Subproblem(Objective outer, double pull, double[] centre) implements Objective, Structured {
    @Override
    public int dimension() {
        return outer.dimension();
    }

    @Override
    public long rows() {
        return outer.rows();
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return pulled(x, outer.value(x, sample));
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        return pulled(x, outer.gradient(x, sample));
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        Estimate change = outer.change(from, to, sample);
        return Estimate.ofValue(change.count(), change.value() + (energy(to) - energy(from)), change.valueVariance());
    }

    /** Turns an estimate of f at x into one of this objective. */
    Estimate pulled(double[] x, Estimate estimate) {
        double[] gradient = new double[estimate.gradient().length];
        Arrays.setAll(gradient, j -> estimate.gradient()[j] + pull * (x[j] - centre[j]));
        return new Estimate(
                estimate.count(),
                estimate.value() + energy(x),
                estimate.valueVariance(),
                gradient,
                estimate.gradientVariance());
    }

    private double energy(double[] x) {
        return pull / 2 * Vectors.squaredDistance(x, centre);
    }

    @Override
    public Proximal proximal() {
        return outer.proximal();
    }

    @Override
    public Map<Trait, String> traits() {
        return Structured.of(outer).traits();
    }

    @Override
    public LinearStructure linear() {
        return Structured.of(outer).linear().pulled(pull, centre);
    }
}
