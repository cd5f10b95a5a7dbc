package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.scaling.Variables;
import java.util.OptionalDouble;

/** Lets a solver in other variables talk to a stopping criterion, which sees and keeps points in the units of the data. */
record RescaledCriterion(StoppingCriterion criterion, Variables variables) implements StoppingCriterion {
    @Override
    public void observe(double[] x, Estimate estimate) {
        criterion.observe(variables.toData(x), variables.toData(estimate));
    }

    /** A review hands the point back to the run, so it stays in the solver's variables. */
    @Override
    public void review(double[] x, Run run) {
        criterion.review(x, run);
    }

    @Override
    public double[] best() {
        return criterion.best();
    }

    @Override
    public Verdict conclude(double[] x) {
        return criterion.conclude(x);
    }

    @Override
    public OptionalDouble relativeGap() {
        return criterion.relativeGap();
    }

    @Override
    public void saveOrRestore(State state) {
        criterion.saveOrRestore(state);
    }
}
