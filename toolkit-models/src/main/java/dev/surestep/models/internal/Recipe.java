package dev.surestep.models.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Proximal;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Checks;
import dev.surestep.models.Activation;
import dev.surestep.models.internal.linear.Penalty;
import dev.surestep.models.internal.model.ModelData;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Everything that a trainer holds. A recipe is changed only between {@link #copy} and its first use. */
public final class Recipe {
    public final String loss;
    public @Nullable Double l2;
    public @Nullable Double inverseStrength;
    public @Nullable Double l1;
    public @Nullable Proximal constraint;
    public boolean intercept = true;
    public List<Integer> hidden = List.of();
    public @Nullable Activation activation;
    public boolean balanced;
    public Map<String, Double> classWeights = Map.of();
    public Solver solver = Solver.auto();
    public int threads = Workers.available();
    public @Nullable ModelData warmStart;

    public Recipe(String loss) {
        this.loss = loss;
    }

    public Recipe copy() {
        Recipe copy = new Recipe(loss);
        copy.l2 = l2;
        copy.inverseStrength = inverseStrength;
        copy.l1 = l1;
        copy.constraint = constraint;
        copy.intercept = intercept;
        copy.hidden = hidden;
        copy.activation = activation;
        copy.balanced = balanced;
        copy.classWeights = classWeights;
        copy.solver = solver;
        copy.threads = threads;
        copy.warmStart = warmStart;
        return copy;
    }

    public boolean classifies() {
        return loss.equals("logistic") || loss.equals("hinge");
    }

    public Activation activation() {
        return activation == null ? Activation.RELU : activation;
    }

    /** Returns what tells a network from others on the same task, which is nothing for a linear model. */
    public Map<String, String> architecture() {
        Map<String, String> architecture = new LinkedHashMap<>();
        if (!hidden.isEmpty()) {
            architecture.put("hidden", hidden.stream().map(String::valueOf).collect(Collectors.joining(",")));
            architecture.put("activation", activation().toString());
        }
        return architecture;
    }

    /** Resolves the defaults: C = 1, unless only an L1 penalty was given. */
    public Penalty penalty(double totalWeight) {
        double sparsity = l1 == null ? 0 : l1;
        if (sparsity > 0 && constraint != null) {
            throw new BadInputException(
                    "an L1 penalty and a constraint cannot be combined; give one Proximal that does both");
        }
        double standard = sparsity > 0 ? 0 : 1 / totalWeight;
        double ridge = l2 != null ? l2 : inverseStrength != null ? 1 / (inverseStrength * totalWeight) : standard;
        return new Penalty(Checks.nonNegative("l2", ridge), sparsity, constraint);
    }
}
