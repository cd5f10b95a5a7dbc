package dev.surestep.core.internal.rowwise;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.structure.Trait;
import java.util.List;
import java.util.Set;

/**
 * Adam (Kingma and Ba) with its usual defaults: x ← x − step·m̂ / (√v̂ + ε), where m̂ and v̂ are running means of the
 * gradient and of its square. One iteration takes the steps of one pass, through a new random order.
 */
public final class Adam implements Iteration {
    private static final Setting STEP = Setting.quantity("step", "the learning rate (alpha)", "0.001", "(0, inf)");
    private static final Setting BATCH = Setting.count("batch", "the rows in one step", "64", 1);
    private static final Setting MOMENTUM =
            Setting.number("beta1", "how much of the mean gradient is kept at each step", "0.9", "[0, 1)");
    private static final Setting MEMORY =
            Setting.number("beta2", "how much of the mean squared gradient is kept at each step", "0.999", "[0, 1)");
    private static final Setting EPSILON =
            Setting.number("epsilon", "what is added to the root of the mean squared gradient", "1e-8", "(0, inf)");

    public static final Method METHOD = new Method(
            "adam",
            "The usual baseline for networks. Its learning rate, the key step-scale, may need tuning.",
            List.of(Units.METRIC, STEP, Units.STEP_SCALE, BATCH, MOMENTUM, MEMORY, EPSILON),
            Set.of(Trait.NONSMOOTH, Trait.STREAM, Trait.NETWORK),
            200,
            Adam::new);

    private final Run run;
    private final double stepSize;
    private final long batch;
    private final double momentum;
    private final double memory;
    private final double epsilon;
    private double[] x;
    private double[] mean;
    private double[] meanSquare;
    private long steps;

    private Adam(Run run, double[] start) {
        this.run = run;
        stepSize = run.settings().number(Units.STEP_SCALE) * run.settings().number(STEP);
        batch = Math.min(run.rowsInPass(), (long) run.settings().number(BATCH));
        momentum = run.settings().number(MOMENTUM);
        memory = run.settings().number(MEMORY);
        epsilon = run.settings().number(EPSILON);
        x = start;
        mean = new double[start.length];
        meanSquare = new double[start.length];
    }

    @Override
    public void step() {
        run.describe(stepSize, batch, 0);
        Batches.forOnePass(run, batch, sample -> {
            Estimate estimate = run.trial(x, sample);
            run.requireFinite(x, estimate);
            move(estimate.gradient());
        });
    }

    private void move(double[] gradient) {
        steps++;
        // Both means start at 0, and these factors remove that bias.
        double rate = stepSize / (1 - Math.pow(momentum, (double) steps));
        double squareScale = 1 / (1 - Math.pow(memory, (double) steps));
        for (int j = 0; j < x.length; j++) {
            mean[j] = momentum * mean[j] + (1 - momentum) * gradient[j];
            meanSquare[j] = memory * meanSquare[j] + (1 - memory) * gradient[j] * gradient[j];
            x[j] -= rate * mean[j] / (Math.sqrt(squareScale * meanSquare[j]) + epsilon);
        }
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        mean = state.vector("mean", mean);
        meanSquare = state.vector("mean-square", meanSquare);
        steps = state.count("steps", steps);
    }
}
