package dev.surestep.core;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Halt;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Trait;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Lets the driver run a user's {@link UpdateRule}. */
final class RuleIteration implements Iteration {
    private final Run run;
    private final UpdateRule rule;
    private final Oracle oracle;
    private double[] x;

    private RuleIteration(Run run, UpdateRule rule, double[] start) {
        this.run = run;
        this.rule = rule;
        oracle = new Oracle(run);
        x = start;
    }

    static Method method(String name, Supplier<? extends UpdateRule> rules) {
        Set<Trait> takes = EnumSet.allOf(Trait.class);
        if (!rules.get().handlesProximal()) {
            takes.remove(Trait.PROXIMAL);
        }
        return new Method(
                name,
                "An update rule of your own.",
                List.of(),
                takes,
                Method.AMPLE_PASSES,
                (run, start) -> new RuleIteration(run, rules.get(), start));
    }

    @Override
    public void step() {
        double[] next = oracle.copy(rule.step(x.clone(), oracle));
        if (!Vectors.isFinite(next)) {
            throw new Halt(Stop.DIVERGED, "the update rule gave a point that is not finite");
        }
        x = next;
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void exchange(State state) {
        x = state.vector("x", x);
        if (state.isRestoring()) {
            run.note("it resumed from the checkpoint's point, with a new update rule");
        }
    }
}
