package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Trait;
import java.util.Set;
import java.util.stream.Stream;

/** FISTA: the proximal gradient step from y = x + ((j − 2)/(j + 1))·(x − x_prev). */
final class Fista implements Iteration {
    static final Setting RESTART = Setting.choice("restart", "drop the momentum when it points uphill", "yes", "no");

    static final Method METHOD = new Method(
            "fista",
            "Constraints and proximal terms on rows that are cheap to pass over. Accelerated proximal gradient.",
            Stream.concat(Backtracking.SETTINGS.stream(), Stream.of(RESTART)).toList(),
            Set.of(Trait.PROXIMAL, Trait.DISTRIBUTED),
            Method.AMPLE_PASSES,
            Fista::new);

    private final Run run;
    private final Backtracking search;
    private double[] x;
    private double[] previous;
    /** The steps since the last restart, which is j − 1. */
    private long steps;

    private Fista(Run run, double[] start) {
        this.run = run;
        search = new Backtracking(run, false);
        x = start;
        previous = start;
    }

    @Override
    public void step() {
        double[] y = steps < 2 ? x : Vectors.plus(x, (steps - 1.0) / (steps + 2), Vectors.minus(x, previous));
        Estimate at = run.trial(y, Sample.all(run.rows()));
        if (steps < 2) {
            run.observe(x, at);
        } else if (Run.isFinite(at)) {
            run.observeMix(y, at);
        } else {
            // The momentum has left the objective's domain.
            steps = 0;
            return;
        }
        previous = x;
        x = search.from(y, at);
        steps++;
        if (run.settings().isYes(RESTART) && pointsUphill(y, previous, x)) {
            steps = 0;
            search.lengthen(2);
        }
    }

    /** Returns whether the move from {@code from} to {@code to} goes against the gradient step from y. */
    static boolean pointsUphill(double[] y, double[] from, double[] to) {
        return Vectors.dot(Vectors.minus(y, to), Vectors.minus(to, from)) > 0;
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        previous = state.vector("previous", previous);
        steps = state.count("steps", steps);
        search.saveOrRestore(state);
    }
}
