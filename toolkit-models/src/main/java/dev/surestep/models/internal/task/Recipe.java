package dev.surestep.models.internal.task;

import dev.surestep.core.Proximal;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Checks;
import dev.surestep.models.Activation;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.penalty.Penalty;
import dev.surestep.models.internal.penalty.ProximalPenalty;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a trainer holds: a loss, and the settings that were given. It is immutable. A new setting is one more
 * {@link Key} below, whose values must be immutable too.
 */
public final class Recipe {
    /** Under the penalty 1/rows, the best network for a handful of rows is a constant. */
    private static final double MOST_NETWORK_L2 = 0.001;

    public static final Key<Double> L2 = Key.optional();
    public static final Key<Double> INVERSE_STRENGTH = Key.optional();
    public static final Key<Double> L1 = Key.orElse(0.0);
    public static final Key<Proximal> CONSTRAINT = Key.optional();
    public static final Key<ByColumn> BY_COLUMN = Key.orElse(ByColumn.NONE);
    public static final Key<List<Penalty>> MORE_PENALTIES = Key.orElse(List.of());
    /** Whether the labels chose the loss, which a checkpoint may then overrule. */
    public static final Key<Boolean> IS_LOSS_GUESSED = Key.orElse(false);

    public static final Key<Boolean> INTERCEPT = Key.orElse(true);
    public static final Key<Boolean> STANDARDIZED = Key.orElse(false);
    public static final Key<List<Integer>> HIDDEN = Key.orElse(List.of());
    public static final Key<Activation> ACTIVATION = Key.orElse(Activation.RELU);
    public static final Key<Boolean> BALANCED = Key.orElse(false);
    public static final Key<Map<String, Double>> CLASS_WEIGHTS = Key.orElse(Map.of());
    public static final Key<Solver> SOLVER = Key.orElse(Solver.auto());
    public static final Key<Integer> THREADS = Key.orElse(Workers.available());
    public static final Key<ModelData> WARM_START = Key.optional();
    public static final Key<Boolean> STANDARD_ERRORS = Key.orElse(false);

    public static final Key<Release> RELEASE = Key.orElse(Release.CURRENT);

    /** Stands for one setting, and holds its default if it has one. */
    public static final class Key<T> {
        private final @Nullable T standard;

        private Key(@Nullable T standard) {
            this.standard = standard;
        }

        private static <T> Key<T> optional() {
            return new Key<>(null);
        }

        private static <T> Key<T> orElse(T standard) {
            return new Key<>(standard);
        }
    }

    private final Loss loss;
    private final Map<Key<?>, Object> given;

    /** Starts from a built-in loss, by its name. */
    public Recipe(String loss) {
        this(Losses.named(loss));
    }

    public Recipe(Loss loss) {
        this(loss, Map.of());
    }

    private Recipe(Loss loss, Map<Key<?>, Object> given) {
        this.loss = loss;
        this.given = given;
    }

    /** Returns the loss, which does not know the number of classes yet. */
    public Loss loss() {
        return loss;
    }

    public Recipe withLoss(Loss other) {
        return new Recipe(other, given);
    }

    /** Returns whether a setting was given, rather than left at its default. */
    public boolean has(Key<?> key) {
        return given.containsKey(key);
    }

    /** Returns a setting that was given or has a default. */
    public <T> T get(Key<T> key) {
        return Objects.requireNonNull(find(key));
    }

    /** Returns a setting, or null if it was not given and has no default. */
    @SuppressWarnings("unchecked") // Only with() stores values, each under a key of its type.
    public <T> @Nullable T find(Key<T> key) {
        return has(key) ? (T) given.get(key) : key.standard;
    }

    /** Returns this recipe with a setting changed; null puts it back to its default. */
    public <T> Recipe with(Key<T> key, @Nullable T value) {
        Map<Key<?>, Object> changed = new HashMap<>(given);
        changed.compute(key, (same, old) -> value);
        return new Recipe(loss, changed);
    }

    public Recipe without(Key<?> key) {
        return with(key, null);
    }

    public boolean weighsClasses() {
        return get(BALANCED) || !get(CLASS_WEIGHTS).isEmpty();
    }

    public boolean classifies() {
        return loss.classifies();
    }

    /** Returns what tells a network from others on the same task, which is nothing for a linear model. */
    public Map<String, String> architecture() {
        Map<String, String> architecture = new LinkedHashMap<>();
        if (!get(HIDDEN).isEmpty()) {
            architecture.put("hidden", get(HIDDEN).stream().map(String::valueOf).collect(Collectors.joining(",")));
            architecture.put("activation", get(ACTIVATION).toString());
        }
        return architecture;
    }

    /** Returns the L2 strength, whose default is C = 1 unless only an L1 penalty was given. */
    public double l2(double totalWeight) {
        double standard = get(L1) > 0 ? 0 : 1 / totalWeight;
        if (!get(HIDDEN).isEmpty() && get(RELEASE) != Release.V1_0) {
            standard = Math.min(standard, MOST_NETWORK_L2);
        }
        return Checks.nonNegative(
                "l2", has(L2) ? get(L2) : has(INVERSE_STRENGTH) ? 1 / (get(INVERSE_STRENGTH) * totalWeight) : standard);
    }

    public List<Penalty> penalties(double totalWeight, Schema schema) {
        List<Penalty> penalties = get(BY_COLUMN).penalties(l2(totalWeight), get(L1), schema);
        penalties.addAll(get(MORE_PENALTIES));
        if (has(CONSTRAINT)) {
            penalties.add(new ProximalPenalty(get(CONSTRAINT)));
        }
        return penalties;
    }

    /** Refuses settings for columns that the data lacks. */
    public void requireColumns(Schema schema, String source) {
        get(BY_COLUMN).requireKnown(schema, source);
    }
}
