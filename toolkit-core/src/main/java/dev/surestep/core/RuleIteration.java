package dev.surestep.core;

import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Halt;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.methods.AccurateEstimates;
import dev.surestep.core.internal.structure.Trait;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Lets the driver run a user's {@link UpdateRule}. */
final class RuleIteration implements Iteration {
    private static final List<String> RESERVED =
            List.of("solver", "metric", "seed", "tolerance", "max-passes", "max-seconds");

    private final Run run;
    private final UpdateRule rule;
    private final Oracle oracle;
    private double[] x;

    private RuleIteration(Run run, UpdateRule rule, double[] start) {
        this.run = run;
        this.rule = rule;
        oracle = new Oracle(run, rule);
        x = start;
    }

    static Method method(String name, Supplier<? extends UpdateRule> rules) {
        Set<Trait> takes = EnumSet.allOf(Trait.class);
        UpdateRule rule = rules.get();
        if (!rule.handlesProximal()) {
            takes.remove(Trait.PROXIMAL);
        }
        List<Setting> keys = new ArrayList<>(rule.usesPreconditioner() ? List.of(AccurateEstimates.METRIC) : List.of());
        new TreeMap<>(rule.settings()).forEach((key, standard) -> {
            if (!key.matches("[\\w-]+") || RESERVED.contains(key)) {
                throw new BadInputException(name + ": '" + key
                        + "' cannot be a key; use letters, digits and hyphens, and none of " + RESERVED);
            }
            keys.add(Setting.number(key, "a setting of the rule", Text.number(standard), "(-inf, inf)"));
        });
        return new Method(
                name,
                "An update rule of your own.",
                List.copyOf(keys),
                takes,
                Method.AMPLE_PASSES,
                (run, start) -> new RuleIteration(run, rules.get(), start));
    }

    @Override
    public void step() {
        oracle.begin(x);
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
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        if (state.isRestoring()) {
            run.note("it resumed from the checkpoint's point, with a new update rule");
        }
    }
}
