package dev.surestep.models.internal.fit;

import dev.surestep.core.Solver;
import dev.surestep.core.internal.driver.Plan;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.additive.Design;
import dev.surestep.models.internal.additive.Selection;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.penalty.Penalty;
import dev.surestep.models.internal.task.Recipe;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** What a recipe means for the choice of an additive model's terms and for the run after it, wherever the rows live. */
public final class AdditiveFit {
    private static final String TERMS = "terms";

    /** The share of a time budget that the choice may take. */
    private static final double CHOICE_SHARE = 0.6;

    private final Recipe recipe;
    private final Design design;
    private final long begun = System.nanoTime();

    /**
     * Chooses the terms; {@link Selection} explains the rows. A choice that was cut short could not be made again, so a checkpoint
     * needs all of it.
     */
    public AdditiveFit(
            Recipe recipe,
            Loss loss,
            Schema schema,
            long rows,
            long leastRows,
            IntFunction<Examples> samples,
            IntFunction<double @Nullable []> groups,
            Workers workers) {
        this.recipe = recipe.checked();
        Plan plan = Plan.of(recipe.get(Recipe.SOLVER));
        BooleanSupplier isOver = () -> {
            boolean isInterrupted = Thread.currentThread().isInterrupted();
            if (isInterrupted && plan.checkpoint != null) {
                throw new CancellationException("interrupted while the terms were chosen; the checkpoint is as it was");
            }
            return isInterrupted || (plan.checkpoint == null && seconds() > CHOICE_SHARE * plan.maxSeconds);
        };
        design = new Selection(recipe.get(Recipe.ADDITIVE), loss, rows, samples, workers)
                .choose(schema, leastRows, groups, recipe.get(Recipe.PREPARATION), isOver);
    }

    private double seconds() {
        return (System.nanoTime() - begun) / 1e9;
    }

    public Design design() {
        return design;
    }

    /** The default L2 strength stands for the chosen penalties, and any other scales them. */
    public List<Penalty> penalties(double totalWeight) {
        return design.penalties(recipe.l2(totalWeight) * totalWeight);
    }

    /** Returns the solver with what is left of its time. */
    public Solver solver(Solver given) {
        return Plan.changed(given, plan -> {
            plan.hasComputedStart = true;
            plan.maxSeconds = plan.checkpoint != null
                    ? plan.maxSeconds
                    : Math.max(plan.maxSeconds - seconds(), 0.1 * plan.maxSeconds);
        });
    }

    /**
     * Returns the point of a warm start that has the same terms and strengths. Any other model is further from the optimum than
     * their choice ended.
     */
    public double[] start() {
        ModelData earlier = recipe.find(Recipe.WARM_START);
        double[] own = design.start();
        if (earlier != null
                && design.fingerprint().equals(earlier.provenance().get(TERMS))
                && earlier.terms().point().length == own.length) {
            return earlier.terms().point().clone();
        }
        if (earlier != null) {
            Faults.log()
                    .info("the terms differ from those of the warm start, so the fit starts where their choice ended");
        }
        return own;
    }

    public Map<String, String> provenance() {
        Map<String, String> provenance = new LinkedHashMap<>();
        recipe.get(Recipe.ADDITIVE).describe(provenance);
        provenance.put(TERMS, design.fingerprint());
        return provenance;
    }
}
