package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.scaling.Variables;
import java.util.OptionalDouble;

/** Lets a solver in other variables talk to a judge, which sees and keeps points in the units of the data. */
record RescaledJudge(Judge judge, Variables variables) implements Judge {
    @Override
    public void observe(double[] x, Estimate estimate) {
        judge.observe(variables.toData(x), variables.toData(estimate));
    }

    /** A review hands the point back to the run, so it stays in the solver's variables. */
    @Override
    public void review(double[] x, Run run) {
        judge.review(x, run);
    }

    @Override
    public double[] best() {
        return judge.best();
    }

    @Override
    public Verdict conclude(double[] x) {
        return judge.conclude(x);
    }

    @Override
    public OptionalDouble relativeGap() {
        return judge.relativeGap();
    }

    @Override
    public void exchange(State state) {
        judge.exchange(state);
    }
}
