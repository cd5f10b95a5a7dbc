package dev.surestep.core.internal.methods;

import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Trait;
import java.util.Set;

/** Gradient descent, and the proximal gradient method: x ← prox(x − t·∇f(x)). */
final class GradientDescent implements Iteration {
    static final Method METHOD = new Method(
            "gd",
            "Small, well-conditioned problems, and a baseline. Proximal gradient descent on all rows.",
            Backtracking.SETTINGS,
            Set.of(Trait.PROXIMAL, Trait.DISTRIBUTED),
            Method.AMPLE_PASSES,
            GradientDescent::new);

    private static final double GROWTH = 1.1;

    private final Run run;
    private final Backtracking search;
    private double[] x;

    private GradientDescent(Run run, double[] start) {
        this.run = run;
        search = new Backtracking(run, true);
        x = start;
    }

    @Override
    public void step() {
        x = search.from(x, run.gradient(x));
        search.lengthen(GROWTH);
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        search.saveOrRestore(state);
    }
}
