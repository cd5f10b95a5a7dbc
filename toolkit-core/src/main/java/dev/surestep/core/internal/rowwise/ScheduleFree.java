package dev.surestep.core.internal.rowwise;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.Settings;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.structure.Trait;
import java.util.List;
import java.util.Set;

/**
 * Schedule-Free AdamW (Defazio, Yang, Mehta, Mishchenko, Khaled and Cutkosky 2024). Steps move z, the answer x is their
 * average, and gradients are taken between the two, which does the work of a decaying learning rate. One iteration takes the
 * steps of one pass.
 */
public final class ScheduleFree implements Iteration {
    private static final Setting STEP = Setting.quantity("step", "the learning rate (gamma)", "0.0025", "(0, inf)");
    private static final Setting BATCH = Setting.count("batch", "the rows in one step", "64", 1);
    private static final Setting INTERPOLATION =
            Setting.number("beta1", "how near to the average the gradient is taken", "0.9", "[0, 1)");
    private static final Setting MEMORY =
            Setting.number("beta2", "how much of the mean squared gradient is kept at each step", "0.999", "[0, 1)");
    private static final Setting WARM_UP = Setting.count("warm-up", "the steps over which the rate rises", "100", 1);
    private static final Setting DECAY = Setting.number(
            "weight-decay",
            "the decoupled decay of all variables, beside the objective's own penalty",
            "0",
            "[0, inf)");
    private static final double EPSILON = 1e-8;

    public static final Method METHOD = new Method(
            "schedule-free",
            "A strong baseline for networks: AdamW that averages in place of a schedule. Its step-scale may need tuning.",
            List.of(Units.METRIC, STEP, Units.STEP_SCALE, BATCH, INTERPOLATION, MEMORY, WARM_UP, DECAY),
            Set.of(Trait.NONSMOOTH, Trait.STREAM, Trait.NETWORK),
            200,
            ScheduleFree::new);

    private final Run run;
    private final double stepSize;
    private final long batch;
    private final double interpolation;
    private final double memory;
    private final double warmUp;
    private final double decay;
    private double[] x;
    private double[] z;
    private double[] meanSquare;
    private double squaredRates;
    private long steps;

    private ScheduleFree(Run run, double[] start) {
        this.run = run;
        Settings settings = run.settings();
        stepSize = settings.number(Units.STEP_SCALE) * settings.number(STEP);
        batch = Math.min(run.rowsInPass(), (long) settings.number(BATCH));
        interpolation = settings.number(INTERPOLATION);
        memory = settings.number(MEMORY);
        warmUp = settings.number(WARM_UP);
        decay = settings.number(DECAY);
        x = start;
        z = start.clone();
        meanSquare = new double[start.length];
    }

    @Override
    public void step() {
        run.describe(stepSize, batch, 0);
        Batches.forOnePass(run, batch, sample -> {
            double[] y = z.clone();
            Vectors.moveTowards(y, interpolation, x);
            Estimate estimate = run.trial(y, sample);
            run.requireFinite(y, estimate);
            move(y, estimate.gradient());
        });
    }

    private void move(double[] y, double[] gradient) {
        steps++;
        double rate = stepSize * Math.min(1, steps / warmUp);
        double squareScale = 1 / (1 - Math.pow(memory, (double) steps));
        for (int j = 0; j < z.length; j++) {
            meanSquare[j] = memory * meanSquare[j] + (1 - memory) * gradient[j] * gradient[j];
            z[j] -= rate * (gradient[j] / (Math.sqrt(squareScale * meanSquare[j]) + EPSILON) + decay * y[j]);
        }
        squaredRates += rate * rate;
        Vectors.moveTowards(x, rate * rate / squaredRates, z);
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        z = state.vector("z", z);
        meanSquare = state.vector("mean-square", meanSquare);
        squaredRates = state.size("squared-rates", squaredRates);
        steps = state.count("steps", steps);
    }
}
