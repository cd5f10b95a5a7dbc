package dev.surestep.models.internal.tuning;

import dev.surestep.core.Stop;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Recipe;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Fits one table at falling strengths, and starts each fit at a mix of the latest optima that predicts its own. */
final class WarmPath {
    private static final int MEMORY = 4;
    /** Damps the mix, since the optima are known only to the tolerance. */
    private static final double DAMPING = 1e-8;

    private final Search search;
    private final Table table;
    /** The newest comes first. */
    private final List<Fit> fits = new ArrayList<>();

    private record Fit(double strength, ModelData model) {
        Layer layer() {
            return model.layers().get(0);
        }
    }

    WarmPath(Search search, Table table) {
        this.search = search;
        this.table = table;
    }

    ModelData fit(double strength) {
        Recipe recipe = search.at(strength);
        // A network's result depends on its start, so a warm one would not score the model that the refit gives.
        if (!fits.isEmpty() && recipe.get(Recipe.HIDDEN).isEmpty()) {
            recipe = recipe.with(Recipe.WARM_START, start(strength, recipe.get(Recipe.L1) > 0));
        }
        ModelData model = Fitting.fit(recipe, table);
        fits.add(0, new Fit(strength, model));
        fits.subList(Math.min(MEMORY, fits.size()), fits.size()).clear();
        return model;
    }

    private ModelData start(double strength, boolean sparse) {
        ModelData last = fits.get(0).model();
        boolean exact = fits.stream().allMatch(fit -> fit.model().report().stop() == Stop.CONVERGED);
        if (fits.size() < 2 || !exact || search.recipe().has(Recipe.CONSTRAINT)) {
            return last;
        }
        double[] shares = sparse ? alongLine(strength) : leastGradient(strength);
        double[] latest = fits.get(0).layer().weights();
        double[] weights = new double[latest.length];
        double[] biases = new double[fits.get(0).layer().outputs()];
        for (int i = 0; i < shares.length; i++) {
            Vectors.add(weights, shares[i], fits.get(i).layer().weights());
            Vectors.add(biases, shares[i], fits.get(i).layer().biases());
        }
        // Under L1 a weight that reaches zero stays there.
        for (int j = 0; sparse && j < weights.length; j++) {
            weights[j] = weights[j] * latest[j] > 0 ? weights[j] : 0;
        }
        return Vectors.isFinite(weights) && Vectors.isFinite(biases)
                ? new ModelData(
                        last.schema(),
                        last.classes(),
                        last.link(),
                        List.of(new Layer(weights, biases)),
                        last.activation(),
                        last.provenance(),
                        last.report())
                : last;
    }

    /** Continues the line through the last two optima against the strength's logarithm, by one of their steps at most. */
    private double[] alongLine(double strength) {
        double latest = fits.get(0).strength();
        double reach = Math.min(
                1, Math.log(strength / latest) / Math.log(latest / fits.get(1).strength()));
        return new double[] {1 + reach, -reach};
    }

    /**
     * At the optimum wᵢ for strength sᵢ, the gradient for strength s is (s − sᵢ)·wᵢ, known without a pass. This returns
     * the shares, with sum 1, whose mix of those gradients is shortest: Anderson's extrapolation.
     */
    private double[] leastGradient(double strength) {
        double[][] products = new double[fits.size()][];
        for (int i = 0; i < products.length; i++) {
            products[i] = new double[i + 1];
            for (int j = 0; j <= i; j++) {
                products[i][j] = (1 - fits.get(i).strength() / strength)
                        * (1 - fits.get(j).strength() / strength)
                        * Vectors.dot(
                                fits.get(i).layer().weights(),
                                fits.get(j).layer().weights());
            }
            products[i][i] *= 1 + DAMPING;
        }
        double[] shares = new double[fits.size()];
        Arrays.fill(shares, 1);
        Cholesky.of(products, false).solve(shares);
        Vectors.scale(shares, 1 / Arrays.stream(shares).sum());
        return shares;
    }
}
