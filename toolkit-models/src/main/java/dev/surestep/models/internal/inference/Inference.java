package dev.surestep.models.internal.inference;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.loss.Likelihood;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.metrics.ExplainedDeviance;
import dev.surestep.models.internal.metrics.Predictions;
import dev.surestep.models.internal.metrics.Readout;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.StandardErrors;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Works out the standard errors of one fit. It is made before training, so that it can refuse without wasting any. */
public final class Inference {
    /** The work grows with the cube of the coefficients, and beyond this number would take minutes. */
    private static final int MOST_COEFFICIENTS = 2000;

    /**
     * A fit with its errors.
     *
     * @param layer the estimates, which are 0 where a coefficient is left out
     * @param objective the mean loss at those
     * @param errors their errors
     */
    public record Estimates(Layer layer, double objective, StandardErrors errors) {}

    private final Task task;
    private final Likelihood likelihood;
    private final Design design;
    private final References references;
    private final WideCholesky columns;
    /** The number of coefficients, and the positions of those that are estimated. */
    private final int size;

    private final int[] estimated;
    /** The rows with weight, and what is left of them after one is spent on each coefficient of a score. */
    private final long rows;

    private final long freedom;

    public Inference(Task task, Recipe recipe) {
        requireSuitable(task, recipe);
        this.task = task;
        // Class weights do not count repeated rows, so a weighted loss is no likelihood.
        likelihood = recipe.weighsClasses() ? Likelihood.NONE : task.loss().likelihood();
        design = new Design(task);
        references = new References(task, design, recipe.get(Recipe.REFERENCES));
        WideGram gram = new WideGram(1, design.width);
        design.forRows(row -> gram.add(0, 0, 1, design));
        columns = new WideCholesky(gram, design.width, references.order());
        int[] kept = columns.independentColumns();
        size = task.loss().outputs() * design.width;
        // Adding one function to all the scores of a softmax changes nothing, so the first is held at 0.
        estimated = IntStream.range(task.loss().isSoftmax() ? 1 : 0, task.loss().outputs())
                .flatMap(c -> Arrays.stream(kept).map(j -> c * design.width + j))
                .toArray();
        rows = IntStream.range(0, task.table().rows())
                .filter(row -> task.table().weight(row) > 0)
                .count();
        freedom = rows - kept.length;
        if (freedom == 0 && likelihood != Likelihood.FIXED_DISPERSION) {
            throw new BadInputException(Text.format(
                    "%s: standard errors need more rows than coefficients, but the features fit all %,d rows exactly",
                    task.table().source(), rows));
        }
    }

    private static void requireSuitable(Task task, Recipe recipe) {
        if (!recipe.get(Recipe.HIDDEN).isEmpty()) {
            throw new BadInputException("standard errors need a linear model, not a network");
        }
        if (!task.loss().isSmooth()) {
            throw new BadInputException(
                    "standard errors need a smooth loss, but the " + task.loss().name() + " loss has a kink");
        }
        if (!task.penalty().isNone()) {
            boolean byDefault = !task.penalty().quadratic().isZero()
                    && !recipe.has(Recipe.L2)
                    && !recipe.has(Recipe.INVERSE_STRENGTH);
            throw new BadInputException(
                    "standard errors need a fit without a penalty or a constraint, since those bias the estimates; "
                            + (byDefault
                                    ? "by default there is one, so use " + Hint.NO_L2
                                    : "use " + Hint.NO_L2 + " alone"));
        }
        double coefficients =
                (task.table().matrix().columns() + 1.0) * task.loss().outputs();
        if (coefficients > MOST_COEFFICIENTS) {
            throw new BadInputException(Text.format(
                    "%s: there are too many features for standard errors, whose cost grows with the cube of"
                            + " their number: the model has %,.0f coefficients, and the limit is %,d",
                    task.table().source(), coefficients, MOST_COEFFICIENTS));
        }
        Limits.requireMemory(
                task.table().source() + ": working out standard errors",
                Double.BYTES
                        * (5 * coefficients * coefficients
                                + 4.0 * task.table().rows() * task.loss().outputs()));
    }

    /**
     * Returns the estimates near a trained layer, or warns and returns null if there is no optimum to be found there. Where
     * only some coefficients run off to infinity, those get huge errors and the others their right ones.
     */
    public @Nullable Estimates after(Report report, Layer trained) {
        Stop stop = report.stop();
        if (stop.isSuccess() || stop == Stop.STALLED || stop == Stop.NO_MINIMIZER) {
            FinalSteps optimum = new FinalSteps(task, design, estimated, identified(trained));
            if (optimum.run() || stop == Stop.CONVERGED) {
                Derivatives here = optimum.derivatives();
                return new Estimates(
                        design.layer(optimum.point()),
                        here.value() / task.table().totalWeight(),
                        errors(here, optimum.information()));
            }
        }
        LoggerFactory.getLogger(Inference.class)
                .warn(
                        "{}: there are no standard errors, since they need an optimum and the run ended as {}",
                        task.table().source(),
                        stop);
        return null;
    }

    /** Returns coefficients that predict as a layer does, and are 0 where they are not estimated. */
    private double[] identified(Layer layer) {
        double[][] byScore = design.coefficients(layer);
        return Arrays.stream(byScore)
                .map(own -> task.loss().isSoftmax() ? Vectors.minus(own, byScore[0]) : own)
                .map(columns::withoutDependent)
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    private StandardErrors errors(Derivatives optimum, WideCholesky information) {
        double dispersion = switch (likelihood) {
            case NONE -> Double.NaN;
            case FIXED_DISPERSION -> 1;
            case FREE_DISPERSION -> optimum.pearson() / (double) freedom;
        };
        double[] variances =
                likelihood == Likelihood.NONE ? sandwich(optimum, information) : information.inverseDiagonal();
        double factor = likelihood == Likelihood.NONE ? (double) rows / (double) freedom : dispersion;
        double[] errors = new double[size];
        Arrays.fill(errors, Double.NaN);
        // Where the loss is flat, the data do not pin a coefficient down at all.
        Arrays.stream(estimated).forEach(j -> errors[j] = Double.POSITIVE_INFINITY);
        Arrays.stream(information.independentColumns()).forEach(j -> errors[j] = Math.sqrt(factor * variances[j]));
        return new StandardErrors(
                design.layer(errors),
                likelihood == Likelihood.FREE_DISPERSION ? (double) freedom : Double.POSITIVE_INFINITY,
                dispersion,
                deviances(2 * optimum.value(), dispersion),
                references.leftOut(columns.independentColumns()));
    }

    /** Returns the null deviance, the residual one and AIC, as statsmodels has them: the dispersion counts as no parameter. */
    private double[] deviances(double residual, double dispersion) {
        if (likelihood == Likelihood.NONE) {
            return new double[] {Double.NaN, Double.NaN, Double.NaN};
        }
        Table table = task.table();
        Loss loss = task.loss();
        double constant = ExplainedDeviance.constantLoss(Predictions.of(
                Readout.of(loss, task.classes().size()),
                new double[0],
                task.targets(),
                table.weights(),
                table.totalOffsets()));
        // For least squares the likeliest dispersion is known exactly.
        double scale = loss.isQuadratic() ? residual / (double) rows : dispersion;
        double saturated = IntStream.range(0, table.rows())
                .filter(row -> table.weight(row) > 0)
                .mapToDouble(row -> loss.saturatedLogLikelihood(task.targets()[row], table.weight(row), scale))
                .sum();
        return new double[] {
            2 * table.totalWeight() * constant, residual, residual / scale - 2 * saturated + 2.0 * estimated.length
        };
    }

    /** Returns the diagonal of H⁻¹·(Σ g·gᵀ)·H⁻¹, where g is one row's gradient. */
    private double[] sandwich(Derivatives optimum, WideCholesky hessian) {
        WideGram middle = optimum.gradientProducts();
        double[] variances = new double[size];
        for (int j : estimated) {
            WideVector unit = new WideVector(size);
            unit.high[j] = 1;
            variances[j] = Math.max(0, middle.quadraticForm(hessian.solve(unit)));
        }
        return variances;
    }
}
