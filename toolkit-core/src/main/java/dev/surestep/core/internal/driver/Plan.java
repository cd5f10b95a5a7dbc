package dev.surestep.core.internal.driver;

import dev.surestep.core.Progress;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Text;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Everything that a {@code Solver} holds. A plan is changed only between {@link #copy} and its first use. */
public final class Plan {
    private static final AtomicReference<@Nullable Function<Solver, Plan>> READER = new AtomicReference<>();

    private static final AtomicReference<@Nullable Function<Plan, Solver>> MAKER = new AtomicReference<>();

    public Method method;
    public Settings settings = Settings.NONE;
    public double tolerance = 1e-6;
    public boolean hasTolerance;
    public @Nullable Double maxPasses;
    public double maxSeconds = Double.POSITIVE_INFINITY;
    public long seed = 1;
    public List<Listener> listeners = List.of();
    public boolean audit;
    public @Nullable Path checkpoint;
    public Duration checkpointInterval = Duration.ZERO;

    /** Whether the start was computed, so that its last digits depend on the processor and a checkpoint must not compare it. */
    public boolean hasComputedStart;

    /** A listener that is called once in so many passes, or after each iteration if that is 0. */
    public record Listener(Consumer<Progress> consumer, double passes) {}

    /** Lets the other modules read a solver's plan, which is no part of the public API. */
    public static void openWith(Function<Solver, Plan> reader, Function<Plan, Solver> maker) {
        MAKER.compareAndSet(null, maker);
        READER.compareAndSet(null, reader);
    }

    public static Plan of(Solver solver) {
        return Objects.requireNonNull(READER.get()).apply(solver);
    }

    /** Returns a solver without its listeners, audit and checkpoint, for the fits that serve another. */
    public static Solver quiet(Solver solver) {
        return changed(solver, plan -> {
            plan.listeners = List.of();
            plan.audit = false;
            plan.checkpoint = null;
        });
    }

    public static Solver changed(Solver solver, Consumer<Plan> change) {
        Plan plan = of(solver).copy();
        change.accept(plan);
        return Objects.requireNonNull(MAKER.get()).apply(plan);
    }

    /** Returns whether runs leave no traces outside themselves, so that they may go side by side on other threads. */
    public boolean isSelfContained() {
        return listeners.isEmpty() && checkpoint == null;
    }

    public Plan(Method method) {
        this.method = method;
    }

    public Plan copy() {
        Plan copy = new Plan(method);
        copy.settings = settings;
        copy.tolerance = tolerance;
        copy.hasTolerance = hasTolerance;
        copy.maxPasses = maxPasses;
        copy.maxSeconds = maxSeconds;
        copy.seed = seed;
        copy.listeners = listeners;
        copy.audit = audit;
        copy.hasComputedStart = hasComputedStart;
        copy.checkpoint = checkpoint;
        copy.checkpointInterval = checkpointInterval;
        return copy;
    }

    /** Returns the settings that a resumed run must share with its checkpoint. */
    Map<String, String> identity() {
        Map<String, String> identity = new LinkedHashMap<>();
        identity.put("solver", method.name());
        identity.putAll(settings.given());
        identity.put("tolerance", Text.number(tolerance));
        identity.put("seed", Long.toString(seed));
        return identity;
    }

    public Map<String, String> describe() {
        Map<String, String> description = identity();
        if (maxPasses != null) {
            description.put("max-passes", Text.number(maxPasses));
        }
        if (Double.isFinite(maxSeconds)) {
            description.put("max-seconds", Text.number(maxSeconds));
        }
        return description;
    }
}
