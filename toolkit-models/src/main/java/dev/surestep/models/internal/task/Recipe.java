package dev.surestep.models.internal.task;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Proximal;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Activation;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Variable;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.models.internal.metrics.Decision;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.penalty.Penalty;
import dev.surestep.models.internal.penalty.ProximalPenalty;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleConsumer;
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
    public static final Key<Additive> ADDITIVE = Key.optional();

    /** Is told the share that is done of the work before the solver starts. */
    public static final Key<DoubleConsumer> PREPARATION = Key.orElse(share -> {});

    public static final Key<Boolean> BALANCED = Key.orElse(false);
    public static final Key<Map<String, Double>> CLASS_WEIGHTS = Key.orElse(Map.of());
    public static final Key<String> POSITIVE = Key.optional();
    public static final Key<Threshold> THRESHOLD = Key.optional();
    public static final Key<Boolean> CALIBRATED = Key.orElse(false);

    /** The reference level of some categories, by column. */
    public static final Key<Map<String, String>> REFERENCES = Key.orElse(Map.of());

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

    /** With more columns of numbers, such as pixels, hats would only multiply a network's inputs. */
    private static final int MOST_EMBEDDED = 250;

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

    /** Returns whether classes have weights. */
    public boolean weighsClasses() {
        return get(BALANCED) || !get(CLASS_WEIGHTS).isEmpty();
    }

    /** Returns the part of a decision that needs no predictions, or refuses one that does not suit the classes. */
    public Decision decision(List<String> classes, String source) {
        boolean needsTwo = has(POSITIVE) || has(THRESHOLD);
        if ((needsTwo && classes.size() != 2) || (get(CALIBRATED) && classes.isEmpty())) {
            throw new BadInputException(source + ": "
                    + (has(THRESHOLD)
                            ? "a threshold needs two"
                            : needsTwo ? "a positive class needs two" : "a calibration needs")
                    + " classes, but "
                    + (classes.isEmpty()
                            ? "the " + loss.name() + " loss predicts a number"
                            : "there are " + classes.size()));
        }
        if (has(THRESHOLD) && loss.link() == Link.NONE && !get(CALIBRATED)) {
            throw new BadInputException(
                    "a threshold is a probability, but the " + loss.name() + " loss gives none; add " + Hint.CALIBRATE);
        }
        int positive = has(POSITIVE)
                ? (int) Labels.ofTexts(List.of(get(POSITIVE)), row -> "the positive class")
                        .encode(classes, source)[0]
                : 1;
        if (positive < 0) {
            throw new BadInputException(source + ": there is no class " + Faults.quote(get(POSITIVE))
                    + " to be the positive one; " + Text.suggest(get(POSITIVE), classes));
        }
        Threshold threshold = find(THRESHOLD);
        return new Decision(
                positive,
                threshold != null && threshold.goal() == Threshold.Goal.PROBABILITY
                        ? Link.LOGIT.score(threshold.level())
                        : Double.NaN,
                1,
                new double[0]);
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

    /** Tells whether this is a network whose numbers enter by their hats. A run or a model that began without them goes on so. */
    public boolean embeds(Schema schema) {
        if (get(HIDDEN).isEmpty() || get(RELEASE) != Release.CURRENT || !(schema instanceof Schema.Named)) {
            return false;
        }
        return has(WARM_START)
                ? !get(WARM_START).basis().isNone()
                : schema.variables().stream()
                                .filter(Variable::isColumnOfNumbers)
                                .count()
                        <= MOST_EMBEDDED;
    }

    /**
     * A table with few rows for its columns is learnt by heart before the few held-back rows show it, so it gets up to ten times the
     * penalty. In two or three columns even few rows show a shape, and the limit stays. The constants suit tables of 200 to 40,000 rows.
     */
    private static double tableL2(double rows, int columns) {
        return Math.min(
                Math.max(1, Math.min(10, 8 * columns / Math.sqrt(rows))) / rows,
                MOST_NETWORK_L2 * Math.max(1, columns / 3.0 * columns / 3));
    }

    public List<Penalty> penalties(double totalWeight, Schema schema) {
        boolean isForTable = embeds(schema) && !has(L2) && !has(INVERSE_STRENGTH);
        List<Penalty> penalties = get(BY_COLUMN)
                .penalties(
                        isForTable ? tableL2(totalWeight, schema.variables().size()) : l2(totalWeight),
                        get(L1),
                        schema);
        penalties.addAll(get(MORE_PENALTIES));
        if (has(CONSTRAINT)) {
            penalties.add(new ProximalPenalty(get(CONSTRAINT)));
        }
        return penalties;
    }

    /** Refuses settings for columns that the data lacks. */
    public void requireColumns(Schema schema, String source) {
        get(BY_COLUMN).requireKnown(schema, source);
        if (has(ADDITIVE)) {
            get(ADDITIVE).requireKnown(schema, source);
        }
    }

    /** Returns this recipe, or refuses settings that an additive model cannot have. */
    public Recipe checked() {
        String clash = !has(ADDITIVE)
                ? null
                : !get(HIDDEN).isEmpty()
                        ? "hidden layers; choose one of the two"
                        : get(L1) > 0 || has(CONSTRAINT) || !get(BY_COLUMN).isEmpty()
                                ? "an L1 penalty, bounds or penalty factors, since it chooses each term's penalty itself"
                                : has(L2) && get(L2) == 0
                                        ? "an L2 strength of 0, since that scales the smoothness of every term"
                                        : get(STANDARD_ERRORS)
                                                ? "standard errors; each of its curves has a band instead"
                                                : !get(INTERCEPT)
                                                        ? "its intercept turned off, since its terms are centred"
                                                        : null;
        if (clash != null) {
            throw new BadInputException("an additive model cannot have " + clash);
        }
        return this;
    }
}
