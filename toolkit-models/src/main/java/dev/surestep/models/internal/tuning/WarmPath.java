package dev.surestep.models.internal.tuning;

import dev.surestep.models.internal.Fitting;
import dev.surestep.models.internal.Recipe;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fits one table at falling strengths, and starts each fit where the earlier ones point. */
final class WarmPath {
    private final Search search;
    private final Table table;
    private @Nullable Fit last;
    private @Nullable Fit beforeLast;

    private record Fit(double logStrength, ModelData model) {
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
        recipe.warmStart = start(Math.log(strength));
        ModelData model = Fitting.fit(recipe, table);
        beforeLast = last;
        last = new Fit(Math.log(strength), model);
        return model;
    }

    /** Continues the line through the last two optima, as a function of the strength's logarithm. */
    private @Nullable ModelData start(double logStrength) {
        // A network's result depends on its start, so a warm one would not score the model that the refit gives.
        if (last == null || last.model().layers().size() > 1) {
            return null;
        }
        ModelData model = last.model();
        if (beforeLast == null || search.recipe().constraint != null || System.getProperty("plain") != null) {
            return model;
        }
        double reach =
                Math.min(1, (logStrength - last.logStrength()) / (last.logStrength() - beforeLast.logStrength()));
        boolean sparse = search.l1Ratio() > 0 || search.recipe().l1 != null;
        Layer ahead = new Layer(
                extended(beforeLast.layer().weights(), last.layer().weights(), reach, sparse),
                extended(beforeLast.layer().biases(), last.layer().biases(), reach, false));
        return new ModelData(
                model.schema(),
                model.classes(),
                model.link(),
                List.of(ahead),
                model.activation(),
                model.provenance(),
                model.report());
    }

    /** Under L1 a weight that reaches zero stays there, so the line stops at zero too. */
    private static double[] extended(double[] from, double[] through, double reach, boolean stopAtZero) {
        double[] ahead = new double[from.length];
        for (int j = 0; j < ahead.length; j++) {
            double value = through[j] + reach * (through[j] - from[j]);
            ahead[j] = stopAtZero && value * through[j] <= 0 ? 0 : value;
        }
        return ahead;
    }
}
