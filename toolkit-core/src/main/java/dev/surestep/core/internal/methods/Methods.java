package dev.surestep.core.internal.methods;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Objective;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Migration;
import dev.surestep.core.internal.driver.Plan;
import dev.surestep.core.internal.rowwise.Adam;
import dev.surestep.core.internal.rowwise.ScheduleFree;
import dev.surestep.core.internal.rowwise.Subgradient;
import dev.surestep.core.internal.rowwise.VarianceReduction;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.core.internal.structure.Trait;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** The catalogue of solvers, and which of them can take an objective. */
public final class Methods {
    private static final List<Method> ALL = List.of(
            Auto.METHOD,
            LineSearch.METHOD,
            StochasticFista.METHOD,
            GradientDescent.METHOD,
            Fista.METHOD,
            HeavyBall.METHOD,
            ConjugateGradient.METHOD,
            Subgradient.FULL,
            Subgradient.SGD,
            Adam.METHOD,
            ScheduleFree.METHOD,
            VarianceReduction.SVRG,
            VarianceReduction.LOOPLESS_SVRG,
            VarianceReduction.SAGA,
            VarianceReduction.SARAH,
            VarianceReduction.SPIDER,
            VarianceReduction.PAGE,
            VarianceReduction.KATYUSHA,
            Catalyst.around(GradientDescent.METHOD),
            Catalyst.around(VarianceReduction.SVRG));

    private Methods() {}

    public static List<Method> all() {
        return ALL;
    }

    public static Method named(String name) {
        for (Method method : ALL) {
            if (method.name().equals(name)) {
                return method;
            }
        }
        throw new BadInputException(
                "there is no solver '" + name + "'; " + Text.suggest(name, namesOf(method -> true)));
    }

    /** Returns the method to run on an objective, or refuses by naming those that can take it. */
    public static Method resolve(Plan plan, Objective objective) {
        Method method = plan.method;
        Map<Trait, String> traits = new TreeMap<>(Structured.of(objective).traits());
        if (!(objective.proximal() instanceof NoProximal)) {
            traits.put(
                    Trait.PROXIMAL,
                    objective.proximal() instanceof Separable term && !term.isBounded()
                            ? "an L1 penalty"
                            : "a constraint or proximal term");
        }
        if (objective.rows() == Objective.ENDLESS) {
            traits.put(Trait.STREAM, "an endless stream");
        }
        Method chosen = method.isAutomatic()
                ? Auto.choose(objective, traits.keySet(), Migration.mayUseOwnSearch(plan))
                : method;
        for (Map.Entry<Trait, String> trait : traits.entrySet()) {
            if (!chosen.takes().contains(trait.getKey())) {
                List<String> able = namesOf(other -> other.takes().containsAll(traits.keySet()));
                String why =
                        trait.getKey() == Trait.DISTRIBUTED ? ", since each of its small steps would be a job" : "";
                throw new BadInputException(method.name() + " cannot take " + trait.getValue() + why
                        + "; these solvers can: " + String.join(", ", able));
            }
        }
        return chosen;
    }

    public static void requireAudit(Method method) {
        Predicate<Method> audited =
                other -> ALL.contains(other) && other.settings().contains(AdaptiveBatches.SAMPLING);
        if (!audited.test(method)) {
            throw new BadInputException(method.name() + " has no accuracy conditions to audit; these solvers have: "
                    + String.join(", ", namesOf(audited)));
        }
    }

    private static List<String> namesOf(Predicate<Method> wanted) {
        return ALL.stream().filter(wanted).map(Method::name).toList();
    }
}
