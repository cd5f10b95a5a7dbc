package dev.surestep.models.internal.fit;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.Result;
import dev.surestep.core.Sample;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.additive.Design;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.objective.LinearObjective;
import dev.surestep.models.internal.linear.partitions.Answer;
import dev.surestep.models.internal.linear.partitions.DerivedRows;
import dev.surestep.models.internal.linear.partitions.PartitionedRows;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.penalty.Parts;
import dev.surestep.models.internal.penalty.Penalty;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import dev.surestep.models.internal.term.Basis;
import dev.surestep.models.internal.term.Spread;
import dev.surestep.models.internal.term.Terms;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;

/**
 * The fit of a linear or additive model to rows on a cluster. The terms of an additive one are chosen here, on samples, and its
 * coefficients are proved on all rows.
 *
 * @param rows the rows
 * @param recipe the settings
 * @param schema what their columns mean
 * @param totalWeight the sum of their weights
 * @param leastSample the rows that a sample needs so as not to mislead
 * @param samples brings about so many of them here
 */
public record PartitionedFit(
        PartitionedRows rows,
        Recipe recipe,
        Schema schema,
        double totalWeight,
        long leastSample,
        IntFunction<Examples> samples) {
    /** The rows on which the sizes of derived columns are measured. */
    private static final int MEASURED_ROWS = 200;

    /** Trains a model; the fingerprint tells these rows from others. */
    public ModelData train(List<String> classes, String fingerprint) {
        recipe.requireColumns(schema, "the data");
        Shape shape = rows.shape();
        List<Penalty> penalties = recipe.penalties(totalWeight, schema);
        Map<String, String> identity = Task.identity(fingerprint, shape.loss(), penalties, shape.intercept());
        if (rows.hasOffsets()) {
            identity.put(ModelData.OFFSETS, "true");
        }
        if (!recipe.has(Recipe.ADDITIVE)) {
            Result result =
                    minimize(recipe.get(Recipe.SOLVER), rows, penalties, identity, new double[shape.dimension()]);
            return model(classes, LinearProblem.layer(shape, result.point()), Terms.PLAIN, identity, result.report());
        }
        long begun = System.nanoTime();
        AdditiveFit fit;
        try (Workers workers = new Workers(recipe.get(Recipe.THREADS))) {
            fit = new AdditiveFit(
                    recipe, shape.loss(), schema, shape.rows(), leastSample, samples, count -> null, workers);
        }
        identity.putAll(fit.provenance());
        Design.Columns columns = fit.design().columns();
        Rows derived = DerivedRows.of(
                rows,
                matrix -> columns.of(matrix, new Workers(1)),
                samples.apply((int) Math.min(shape.rows(), MEASURED_ROWS)).matrix());
        Result result = minimize(
                fit.solver(recipe.get(Recipe.SOLVER)), derived, fit.penalties(totalWeight), identity, fit.start());
        return model(
                classes,
                fit.design().layer(result.point()),
                fit.design().terms(result.point()),
                identity,
                Fitting.completed(result.report(), result.report().objective(), (System.nanoTime() - begun) / 1e9));
    }

    private Result minimize(
            Solver solver, Rows on, List<Penalty> penalties, Map<String, String> identity, double[] start) {
        Result result = solver.minimize(
                new LinearObjective(
                        on,
                        Parts.sum(penalties, on.shape().columns(), on.shape().outputs()),
                        identity,
                        column -> recipe.has(Recipe.ADDITIVE)
                                ? "of a term"
                                : schema.names().get(column)),
                start);
        if (!Double.isFinite(result.report().objective())) {
            throw new BadInputException("the loss overflows even at the start; rescale the largest values");
        }
        return result;
    }

    /** One more job measures the terms, unless the thread was interrupted. */
    private ModelData model(
            List<String> classes, Layer layer, Terms terms, Map<String, String> identity, Report report) {
        ModelData model = Fitting.model(schema, classes, List.of(layer), identity, recipe, report)
                .withTerms(terms);
        if (report.stop() == Stop.INTERRUPTED) {
            return model;
        }
        Basis basis = terms.basis();
        int[] widths = terms.widths(schema);
        if (basis.isNone() && widths.length == layer.inputs()) {
            return model.withTerms(terms.with(LinearProblem.spread(rows)));
        }
        double[] weights = layer.weights();
        int outputs = layer.outputs();
        double[][] sums = rows.run(Sample.all(rows.shape().rows()), 3.0 * layer.inputs(), (own, part, partition) -> {
                    Examples given = Objects.requireNonNull(own.given());
                    return Answer.ofMeans(
                            given.matrix().rows(),
                            Spread.sums(
                                    basis, widths, weights, outputs, given.matrix(), given::weight, new Workers(1)));
                })
                .means();
        return model.withTerms(terms.with(Spread.of(sums, widths, weights, outputs)));
    }
}
