package dev.surestep.core.internal.rowwise;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The estimate of SARAH, SPIDER and PAGE: v ← v + ∇f_S(x) − ∇f_S(x_prev), from a fresh gradient at the anchor. */
final class RecursiveEstimator implements Estimator {
    static final Setting EARLY_END = Setting.choice(
            "early-end", "end an epoch once the squared estimate is an eighth of its first", "no", "yes");
    static final Setting ACCURACY = Setting.quantity(
            "accuracy",
            "the gradient norm to reach (epsilon); it limits each step's length",
            "half the norm at the epoch's start",
            "(0, inf)");

    private final Run run;
    private final boolean limitsLength;
    private final boolean endsEarly;
    private final double[] previous;
    private @Nullable Batches batches;
    private double[] x = {};
    private double[] estimate = {};
    private double stepSize;
    private double accuracy;
    private double firstSquaredMove;
    private boolean isFresh;

    RecursiveEstimator(Run run, boolean limitsLength) {
        this.run = run;
        this.limitsLength = limitsLength;
        endsEarly = run.settings().isYes(EARLY_END);
        previous = new double[run.dimension()];
    }

    @Override
    public void begin(double[] start, double[] gradient, Pace pace) {
        batches = Batches.of(run, pace.batch());
        x = start;
        estimate = gradient.clone();
        stepSize = pace.stepSize();
        accuracy = run.settings().number(ACCURACY, Vectors.norm(gradient) / 2);
        isFresh = true;
    }

    @Override
    public boolean move(long seed) {
        if (!isFresh && !Objects.requireNonNull(batches).addChange(seed, previous, x, estimate)) {
            return false;
        }
        System.arraycopy(x, 0, previous, 0, x.length);
        // With the default step 1/(2L) this is SPIDER's min(ε/(L‖v‖), 1/(2L)).
        double norm = limitsLength ? Vectors.norm(estimate) : 0;
        double size = norm > 2 * accuracy ? stepSize * 2 * accuracy / norm : stepSize;
        Vectors.add(x, -size, estimate);
        run.proximal().apply(x, size);
        // The move stands in for v, which does not vanish at the optimum when there is a proximal term.
        double squaredMove = endsEarly ? Vectors.squaredDistance(x, previous) : 0;
        firstSquaredMove = isFresh ? squaredMove : firstSquaredMove;
        isFresh = false;
        return !endsEarly || squaredMove > firstSquaredMove / 8;
    }

    @Override
    public double[] end() {
        return x;
    }
}
