package dev.surestep.core;

import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.driver.Driver;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Plan;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.methods.Catalyst;
import dev.surestep.core.internal.methods.Methods;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * An optimization method with its settings and budgets. A solver is immutable: each {@code with} method returns a new
 * one, and one solver may run in many threads at once.
 *
 * <pre>{@code
 * Result result = Solver.named("line-search").with("sampling", "strict").withMaxPasses(100).minimize(objective, start);
 * }</pre>
 *
 * <p>Interrupting the thread ends a run after its current iteration, with the best point so far.
 */
public final class Solver {
    private final Plan plan;

    static {
        Plan.openWith(solver -> solver.plan, Solver::new);
    }

    private Solver(Plan plan) {
        this.plan = plan;
    }

    /** Returns the default solver, which picks a method to suit the objective. */
    public static Solver auto() {
        return named("auto");
    }

    /**
     * Returns the solver with one of the {@link #names()}.
     *
     * @throws BadInputException if there is none, listing the near matches
     */
    public static Solver named(String name) {
        return new Solver(new Plan(Methods.named(name)));
    }

    /**
     * Returns a solver that runs an update rule of your own, with the budgets, stopping tests and listeners of any other.
     * Each run takes a new rule from {@code rules}. A checkpoint holds the point, and not the rule's fields.
     *
     * @throws BadInputException if the name is blank, or is that of a built-in solver
     */
    public static Solver of(String name, Supplier<? extends UpdateRule> rules) {
        if (name.isBlank() || names().contains(name)) {
            throw new BadInputException("a solver needs a name of its own, but got '" + name + "'");
        }
        return new Solver(new Plan(RuleIteration.method(name, rules)));
    }

    /** Returns the name of every built-in solver. */
    public static List<String> names() {
        return Methods.all().stream().map(Method::name).toList();
    }

    /** Returns this solver's name. */
    public String name() {
        return plan.method.name();
    }

    /** Returns one line on what this solver suits. */
    public String description() {
        return plan.method.suits();
    }

    /** Returns the keys that {@link #with(String, String)} can set. */
    public List<Key> keys() {
        return plan.method.settings().stream().map(Key::new).toList();
    }

    /** Describes one key of a solver. */
    public static final class Key {
        private final Setting setting;

        private Key(Setting setting) {
            this.setting = setting;
        }

        /** Returns its name. */
        public String name() {
            return setting.key();
        }

        /** Returns what it does. */
        public String meaning() {
            return setting.meaning();
        }

        /** Returns the values that it takes, in words. */
        public String range() {
            return setting.range();
        }

        /** Returns its default or, if the solver works that out, words that say how. */
        public String defaultValue() {
            return setting.standard();
        }

        @Override
        public String toString() {
            return name() + ": " + meaning() + " (" + range() + "; default: " + defaultValue() + ")";
        }
    }

    /**
     * Sets one of this solver's {@link #keys}.
     *
     * @throws BadInputException if the key is unknown or the value is outside its range
     */
    public Solver with(String key, String value) {
        return changed(copy -> copy.settings = plan.settings.with(plan.method, key, value));
    }

    /** Sets a numeric key; see {@link #with(String, String)}. */
    public Solver with(String key, double value) {
        return with(key, Text.number(value));
    }

    /**
     * Wraps this solver in Catalyst, which accelerates it on badly conditioned convex objectives. The result keeps this
     * solver's keys and budgets, and has Catalyst's keys too.
     */
    public Solver withCatalyst() {
        Method wrapped = Catalyst.around(plan.method);
        if (plan.audit) {
            Methods.requireAudit(wrapped);
        }
        return changed(copy -> copy.method = wrapped);
    }

    /**
     * Sets the relative gap to prove or, without a certificate, the relative gradient and predicted decrease to reach. The
     * default is 1e-6.
     */
    public Solver withTolerance(double tolerance) {
        if (!(tolerance >= 0 && tolerance < 1)) {
            throw new BadInputException("the tolerance must be in [0, 1), but is " + Text.number(tolerance));
        }
        return changed(copy -> {
            copy.tolerance = tolerance;
            copy.hasTolerance = true;
        });
    }

    /** Limits the passes over the data. A budget of two or more includes the pass that assesses the result. */
    public Solver withMaxPasses(double passes) {
        return changed(copy -> copy.maxPasses = Checks.positive("max-passes", passes));
    }

    /** Limits the time. The iteration under way is finished unless it runs well over, and the result is then assessed. */
    public Solver withMaxSeconds(double seconds) {
        return changed(copy -> copy.maxSeconds = Checks.positive("max-seconds", seconds));
    }

    /** Sets the seed of all random choices. The default is 1. */
    public Solver withSeed(long seed) {
        return changed(copy -> copy.seed = seed);
    }

    /** Returns the seed. */
    public long seed() {
        return plan.seed;
    }

    /** Adds a listener, such as a {@link Trace}. It runs in the calling thread, off the clock. */
    public Solver withListener(Consumer<Progress> listener) {
        return with(new Plan.Listener(listener, 0));
    }

    /**
     * Adds a listener that is called at the start, at the end, and otherwise at most once in so many passes. For a line in
     * a log after each pass: {@code withListener(System.out::println, 1)}.
     */
    public Solver withListener(Consumer<Progress> listener, double passes) {
        return with(new Plan.Listener(listener, Checks.positive("the passes between two calls", passes)));
    }

    private Solver with(Plan.Listener listener) {
        return changed(copy -> copy.listeners =
                Stream.concat(plan.listeners.stream(), Stream.of(listener)).toList());
    }

    /** Asks for an {@link Audit} of the accuracy conditions, which solvers without such conditions refuse. */
    public Solver withAudit() {
        Methods.requireAudit(plan.method);
        return changed(copy -> copy.audit = true);
    }

    /**
     * Saves the whole state to {@code file} every three seconds, and resumes from the file if it exists. A file from
     * other data or settings is refused; the budgets may differ.
     */
    public Solver withCheckpoint(Path file) {
        return withCheckpoint(file, Duration.ofSeconds(3));
    }

    /** Like {@link #withCheckpoint(Path)}, saving once for each {@code interval}. */
    public Solver withCheckpoint(Path file, Duration interval) {
        return changed(copy -> {
            copy.checkpoint = file;
            copy.checkpointInterval = interval;
        });
    }

    /** Returns the file that {@link #withCheckpoint} named. */
    public Optional<Path> checkpoint() {
        return Optional.ofNullable(plan.checkpoint);
    }

    /** Returns what decides the path of a run: the solver's name, tolerance, seed, budgets and the keys that were set. */
    public Map<String, String> settings() {
        return Collections.unmodifiableMap(plan.describe());
    }

    /** Minimises the objective, starting from zero. */
    public Result minimize(Objective objective) {
        return minimize(objective, new double[objective.dimension()]);
    }

    /**
     * Minimises the objective from {@code start}, which is left unchanged.
     *
     * @throws BadInputException if this solver cannot take the objective, naming those that can
     */
    public Result minimize(Objective objective, double[] start) {
        Checks.point("the start", start, objective.dimension());
        return new Driver(plan, Methods.resolve(plan, objective), objective, start).run();
    }

    @Override
    public String toString() {
        return settings().toString();
    }

    private Solver changed(Consumer<Plan> change) {
        Plan copy = plan.copy();
        change.accept(copy);
        return new Solver(copy);
    }
}
