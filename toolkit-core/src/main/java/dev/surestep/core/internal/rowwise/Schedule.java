package dev.surestep.core.internal.rowwise;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.GroupedGradient;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.Settings;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import java.util.List;

/** The step sizes of the stochastic subgradient method, each with the average that its bound is about. */
final class Schedule {
    private static final Setting KIND = Setting.choice(
            "schedule",
            "the step sizes and their average",
            "anytime",
            "convex",
            "smooth",
            "strongly-convex",
            "vanishing-noise",
            "growing-noise",
            "constant");
    static final Setting STEP = Setting.quantity(
            "step", "the first step size; the schedule's shape is kept", "from the schedule", "(0, inf)");
    private static final Setting STEPS =
            Setting.count("steps", "the steps that convex and smooth plan for (K)", "from max-passes", 1);
    private static final Setting DISTANCE = Setting.quantity(
            "distance", "the distance to the optimum (R), or for smooth the diameter (D)", "estimated", "(0, inf)");
    private static final Setting GRADIENT_BOUND =
            Setting.quantity("gradient-bound", "a bound on the norm of a subgradient (M)", "the first", "(0, inf)");
    private static final Setting NOISE =
            Setting.quantity("noise", "the standard deviation of a batch's gradient (sigma)", "the first", "[0, inf)");
    private static final Setting NOISE_GROWTH = Setting.quantity(
            "noise-growth", "the growth of a batch's gradient with the distance (L_g)", "the smoothness", "(0, inf)");

    static final List<Setting> SETTINGS = List.of(
            Units.ROW_METRIC,
            KIND,
            STEP,
            Units.STEP_SCALE,
            Batches.BATCH,
            STEPS,
            DISTANCE,
            GRADIENT_BOUND,
            NOISE,
            NOISE_GROWTH,
            Smoothness.SMOOTHNESS,
            Smoothness.STRONG_CONVEXITY);

    private static final long SAMPLE_ROWS = 1000;
    /** The first guess at the distance to the optimum, over 1 + ‖start‖. Guessing low costs only a few steps. */
    private static final double FIRST_DISTANCE = 1e-4;

    private final Run run;
    private final Settings settings;
    private final String kind;
    private final long batch;
    private final double[] start;
    private final double strongConvexity;
    private final boolean adapts;
    private final double scale;
    private double firstStep;
    /** The j at which a step that falls like 1/j has halved. */
    private double halfLife = 2;

    private double farthest;
    private double squaredGradients;

    Schedule(Run run, double[] start, long batch) {
        this.run = run;
        this.start = start.clone();
        this.batch = batch;
        settings = run.settings();
        kind = settings.word(KIND);
        scale = settings.number(Units.STEP_SCALE);
        strongConvexity = Smoothness.strongConvexity(run);
        adapts = kind.equals("anytime") && !settings.has(STEP);
        farthest = settings.number(DISTANCE, FIRST_DISTANCE * (1 + Vectors.norm(start)));
        if (strongConvexity == 0 && (kind.equals("strongly-convex") || kind.endsWith("-noise"))) {
            throw new BadInputException("the schedule " + kind + " needs an L2 penalty or the key strong-convexity");
        }
    }

    /** Works out the constants that the user left open. */
    void prepare() {
        double planned = settings.number(STEPS, run.passesLeft() * run.rowsInPass() / batch) + 1;
        double standard = switch (kind) {
            case "convex" -> convexStep(firstLook(), planned);
            case "smooth" -> smoothStep(firstLook(), planned);
            case "strongly-convex" -> 1 / strongConvexity;
            case "constant" -> settings.has(STEP) ? 0 : 1 / (2 * Smoothness.of(run, start, batch));
            case "vanishing-noise" -> strongConvexity / Math.pow(noiseGrowth(), 2);
            case "growing-noise" -> {
                halfLife = 2 * Math.pow(noiseGrowth() / strongConvexity, 2);
                yield 1 / (strongConvexity * halfLife);
            }
            default -> 0;
        };
        firstStep = scale * settings.number(STEP, standard);
    }

    private Estimate firstLook() {
        GroupedGradient batch = new GroupedGradient(run, start, null, GroupedGradient.GROUPS);
        long size = Math.min(run.rows(), SAMPLE_ROWS);
        if (batch.isGrouped()) {
            batch.growTo((size + 1) / 2);
        }
        Estimate first = batch.growTo(size);
        run.observe(start, first);
        return new Estimate(size, first.value(), first.valueVariance(), first.gradient(), batch.variance());
    }

    private double convexStep(Estimate first, double planned) {
        double bound = settings.number(GRADIENT_BOUND, Vectors.norm(first.gradient()));
        double squared = bound * bound + 2 * Math.pow(noise(first), 2);
        return distance(first) / Math.sqrt((squared > 0 ? squared : 1) * planned);
    }

    private double smoothStep(Estimate first, double planned) {
        double smoothness = Smoothness.of(run, start, run.rows() == Objective.ENDLESS ? SAMPLE_ROWS : run.rows());
        return 1 / (smoothness + noise(first) / distance(first) * Math.sqrt(planned / 2));
    }

    private double noise(Estimate first) {
        return settings.number(NOISE, Math.sqrt(first.gradientVariance() / batch * (1 - (double) batch / run.rows())));
    }

    /** A quadratic with this value and gradient falls to zero over 2·f/‖g‖; most objectives bend more slowly. */
    private double distance(Estimate first) {
        double guess = 4 * Math.abs(first.value()) / Vectors.norm(first.gradient());
        return settings.number(DISTANCE, guess > 0 && Double.isFinite(guess) ? guess : 1 + Vectors.norm(start));
    }

    private double noiseGrowth() {
        return settings.has(NOISE_GROWTH) ? settings.number(NOISE_GROWTH) : Smoothness.of(run, start, batch);
    }

    /** Returns the size of step j, which leaves x along {@code gradient}. */
    double step(long j, double[] x, double[] gradient) {
        if (adapts) {
            // R/(M·√j), with the distance so far for R and the gradients so far for M·√j (Ivgi, Hinder and Carmon).
            farthest = Math.max(farthest, Math.sqrt(Vectors.squaredDistance(x, start)));
            squaredGradients += Vectors.squaredNorm(gradient);
            return scale * farthest / Math.sqrt(squaredGradients > 0 ? squaredGradients : 1);
        }
        return switch (kind) {
            case "anytime" -> firstStep / Math.sqrt(j + 1.0);
            case "strongly-convex", "growing-noise" -> firstStep * halfLife / (j + halfLife);
            default -> firstStep;
        };
    }

    /** Returns whether the answer is an average of the iterates, rather than the last. */
    boolean averages() {
        return !kind.endsWith("-noise") && !kind.equals("constant");
    }

    /** Returns the weight of iterate j over the weights of all up to j. */
    double share(long j) {
        return switch (kind) {
            case "convex", "smooth" -> 1 / (j + 1.0);
            case "strongly-convex" -> 2 / (j + 2.0);
            // Weights that grow like j⁸ forget the start, whose distance from the optimum is unknown.
            default -> 9 / (j + 9.0);
        };
    }

    void saveOrRestore(State state) {
        firstStep = state.number("first-step", firstStep);
        halfLife = state.number("half-life", halfLife);
        farthest = state.number("farthest", farthest);
        squaredGradients = state.number("squared-gradients", squaredGradients);
    }
}
