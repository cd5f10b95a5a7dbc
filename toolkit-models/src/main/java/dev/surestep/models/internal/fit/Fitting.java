package dev.surestep.models.internal.fit;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Progress;
import dev.surestep.core.Report;
import dev.surestep.core.Result;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.models.internal.Version;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.inference.Inference;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.network.NetworkProblem;
import dev.surestep.models.internal.task.Problem;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Resumption;
import dev.surestep.models.internal.task.Task;
import dev.surestep.models.internal.term.Spread;
import dev.surestep.models.internal.term.Terms;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The way from a table to a model: task, problem, solver, layers. */
public final class Fitting {
    private Fitting() {}

    /** A listener that can also ask, during the call, for the model that the current point stands for. */
    @FunctionalInterface
    public interface Observer {
        void see(Progress progress, Supplier<ModelData> model);
    }

    public static ModelData fit(Recipe given, Table table, @Nullable Observer observer) {
        given.requireColumns(table.schema(), table.source());
        return fitPart(given, table, observer);
    }

    /** Fits some of the data's rows, which may lack a level that the recipe names. */
    public static ModelData fitPart(Recipe given, Table table, @Nullable Observer observer) {
        long begun = System.nanoTime();
        Resumption resumed = Resumption.of(given, table);
        Recipe recipe = resumed.recipe();
        Task task = Task.of(recipe, resumed.table());

        recipe.decision(task.classes(), table.source());
        List<Layer> earlier = WarmStart.layers(recipe, task);
        if (!recipe.get(Recipe.REFERENCES).isEmpty() && !recipe.get(Recipe.STANDARD_ERRORS)) {
            throw new BadInputException(
                    "a reference level needs standard errors, since otherwise every level has a weight; use "
                            + Hint.STANDARD_ERRORS);
        }
        Inference inference = recipe.get(Recipe.STANDARD_ERRORS) ? new Inference(task, recipe) : null;
        Result result;
        List<Layer> layers;
        Map<String, String> identity;
        Terms terms;
        long solverNanos;
        try (Workers workers = new Workers(recipe.get(Recipe.THREADS));
                Problem problem = problem(task, recipe, workers)) {
            double[] start = problem.start(earlier);
            Solver solver = observer == null ? recipe.get(Recipe.SOLVER) : observed(recipe, task, problem, observer);
            solverNanos = -System.nanoTime();
            result = problem.solver(solver).minimize(problem.objective(), start);
            solverNanos += System.nanoTime();
            layers = problem.layers(result.point());
            identity = task.identity();
            identity.putAll(problem.provenance());
            terms = measured(problem.terms(result.point()), task, problem, layers, workers);
        }
        if (!Double.isFinite(result.report().objective())) {
            throw new BadInputException(
                    table.source() + ": the loss overflows even at the start; rescale the largest values");
        }
        if (layers.size() == 1 && terms.basis().isNone() && result.report().stop() == Stop.CONVERGED) {
            Crushed.warn(recipe, task, layers.get(0), result.report().objective());
        }
        Inference.Estimates estimates = inference == null ? null : inference.after(result.report(), layers.get(0));
        // The solver's own clock leaves out listeners and audits.
        double seconds = result.report().seconds() + (System.nanoTime() - begun - solverNanos) / 1e9;
        Report report = completed(
                result.report(), estimates == null ? result.report().objective() : estimates.objective(), seconds);
        ModelData model = model(
                        task.table().schema(),
                        task.classes(),
                        estimates == null ? layers : List.of(estimates.layer()),
                        identity,
                        recipe,
                        report)
                .withTerms(terms);
        return estimates == null ? model : model.withErrors(estimates.errors());
    }

    /** Adds how the terms vary over the rows, which a network does not have. */
    private static Terms measured(Terms terms, Task task, Problem problem, List<Layer> layers, Workers workers) {
        if (layers.size() > 1) {
            return terms;
        }
        int[] widths = terms.widths(task.table().schema());
        Layer layer = layers.get(0);
        if (terms.basis().isNone() && widths.length == layer.inputs()) {
            return terms.with(problem.spread());
        }
        Examples rows = Examples.of(task.table(), task.targets());
        return terms.with(Spread.of(
                Spread.sums(
                        terms.basis(), widths, layer.weights(), layer.outputs(), rows.matrix(), rows::weight, workers),
                widths,
                layer.weights(),
                layer.outputs()));
    }

    private static Solver observed(Recipe recipe, Task task, Problem problem, Observer observer) {
        Report unfinished = new Report(
                recipe.get(Recipe.SOLVER).name(),
                Stop.INTERRUPTED,
                "still running",
                Double.NaN,
                OptionalDouble.empty(),
                0,
                0,
                0,
                Optional.empty());
        return recipe.get(Recipe.SOLVER)
                .withListener(progress -> observer.see(
                        progress,
                        () -> model(
                                        task.table().schema(),
                                        task.classes(),
                                        problem.layers(progress.point()),
                                        task.identity(),
                                        recipe,
                                        unfinished)
                                .withTerms(problem.terms(progress.point()))));
    }

    static Problem problem(Task task, Recipe recipe, Workers workers) {
        if (recipe.get(Recipe.HIDDEN).isEmpty() && recipe.has(Recipe.ACTIVATION)) {
            throw new BadInputException("an activation needs hidden layers, but the model is linear");
        }
        if (recipe.has(Recipe.ADDITIVE)) {
            return new AdditiveProblem(task, recipe, workers);
        }
        return recipe.get(Recipe.HIDDEN).isEmpty()
                ? new LinearProblem(task, recipe, workers, 1)
                : recipe.embeds(task.table().schema())
                        ? new EmbeddedNetwork(task, recipe, workers)
                        : new NetworkProblem(task, recipe, workers, task.identity(), input -> false);
    }

    /** Assembles a model from a finished run; {@code identity} describes the problem. */
    public static ModelData model(
            Schema schema,
            List<String> classes,
            List<Layer> layers,
            Map<String, String> identity,
            Recipe recipe,
            Report report) {
        return model(
                schema,
                classes,
                layers,
                identity,
                recipe,
                recipe.get(Recipe.SOLVER).settings(),
                report);
    }

    static ModelData model(
            Schema schema,
            List<String> classes,
            List<Layer> layers,
            Map<String, String> identity,
            Recipe recipe,
            Map<String, String> solverSettings,
            Report report) {
        Map<String, String> provenance = new LinkedHashMap<>(identity);
        provenance.putAll(recipe.architecture());
        provenance.putAll(solverSettings);
        if (recipe.weighsClasses()) {
            provenance.put(
                    "class-weights",
                    recipe.get(Recipe.BALANCED)
                            ? "balanced"
                            : recipe.get(Recipe.CLASS_WEIGHTS).toString());
        }
        if (recipe.get(Recipe.STANDARDIZED)) {
            provenance.put("standardize", "true");
        }
        if (recipe.has(Recipe.THRESHOLD)) {
            provenance.put("threshold", recipe.get(Recipe.THRESHOLD).toString());
        }
        if (recipe.has(Recipe.WARM_START)) {
            provenance.put("warm-start", "true");
        }
        provenance.put("version", Version.NUMBER);
        Loss loss = recipe.loss().forClasses(classes.size());
        return new ModelData(
                        schema,
                        classes,
                        loss.link(),
                        layers,
                        recipe.get(Recipe.ACTIVATION),
                        provenance,
                        recipe.has(Recipe.ADDITIVE) ? qualified(report) : report)
                .withLoss(loss)
                .withDecision(recipe.decision(classes, "the data"));
    }

    /** Says what the proof of an additive model covers. */
    private static Report qualified(Report report) {
        return report.stop() != Stop.CONVERGED
                ? report
                : new Report(
                        report.solver(),
                        report.stop(),
                        report.reason() + ", for the chosen terms and strengths",
                        report.objective(),
                        report.relativeGap(),
                        report.passes(),
                        report.iterations(),
                        report.seconds(),
                        report.audit());
    }

    public static Report completed(Report report, double objective, double seconds) {
        return new Report(
                report.solver(),
                report.stop(),
                report.reason(),
                objective,
                report.relativeGap(),
                report.passes(),
                report.iterations(),
                seconds,
                report.audit());
    }
}
