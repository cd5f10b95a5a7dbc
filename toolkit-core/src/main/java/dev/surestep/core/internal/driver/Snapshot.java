package dev.surestep.core.internal.driver;

import dev.surestep.core.Objective;
import dev.surestep.core.Progress;
import dev.surestep.core.Sample;
import dev.surestep.core.StepControl;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.structure.NetworkStructure;
import dev.surestep.core.internal.structure.Structured;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;

/** The state of a run as a listener sees it. */
record Snapshot(
        long iteration,
        double passes,
        double seconds,
        boolean isLast,
        Run run,
        StoppingCriterion criterion,
        Objective function,
        Supplier<double[]> current)
        implements Progress {
    @Override
    public double stepSize() {
        return run.stepSize;
    }

    @Override
    public long gradientBatch() {
        return run.gradientBatch;
    }

    @Override
    public long functionBatch() {
        return run.functionBatch;
    }

    @Override
    public OptionalDouble relativeGap() {
        return criterion.relativeGap();
    }

    @Override
    public OptionalDouble validationLoss() {
        return criterion.validationLoss();
    }

    @Override
    public Optional<StepControl> stepControl() {
        return Optional.ofNullable(run.searchStep);
    }

    @Override
    public String preconditioner() {
        return run.preconditioner;
    }

    @Override
    public double[] point() {
        return current.get().clone();
    }

    @Override
    public double objective() {
        double[] x = current.get();
        NetworkStructure network = Structured.of(function).network();
        if (network != null) {
            return network.objective(x, () -> false).value();
        }
        Objective mean = Objects.requireNonNullElse(Structured.of(function).expectation(), function);
        return mean.value(x, Sample.all(Budget.rowsInPass(mean.rows()))).value()
                + function.proximal().value(x);
    }

    /** Leaves out the objective, which would cost half a pass. */
    @Override
    public String toString() {
        StringBuilder line =
                new StringBuilder(Text.format("pass %.2f, iteration %,d, %.2f s", passes, iteration, seconds));
        if (gradientBatch() > 0) {
            line.append(Text.format(": step %.3g, batch %,d", stepSize(), gradientBatch()));
        }
        stepControl().ifPresent(step -> line.append(", ").append(step.outcome()));
        relativeGap().ifPresent(gap -> line.append(Text.format(", gap %.1e", gap)));
        validationLoss().ifPresent(loss -> line.append(Text.format(", validation loss %.4g", loss)));
        return line.toString();
    }
}
