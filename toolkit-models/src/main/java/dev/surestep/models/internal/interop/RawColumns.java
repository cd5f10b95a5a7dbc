package dev.surestep.models.internal.interop;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Language;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.term.Formulas;
import dev.surestep.models.internal.term.Summand;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The first layer of a model, from a row's raw cells. */
final class RawColumns {
    private RawColumns() {}

    /** Adds the terms without the biases. A column that no term needs is read only if {@code readsAll}. */
    static <V> void addTerms(ModelData model, Language<V> language, boolean readsAll, String format) {
        List<Summand> terms = model.basis().terms(model.schema());
        Set<String> needed =
                terms.stream().flatMap(term -> term.columns().stream()).collect(Collectors.toSet());
        Layer layer = model.layers().get(0);
        Formulas.ofColumns(language, model.schema(), column -> readsAll || needed.contains(column), format)
                .add(terms, layer.weights(), layer.outputs());
    }

    /** Returns what a row's offset and exposure add to its score, each by itself. */
    static <V> List<V> offsets(ModelData model, Language<V> language) {
        Map<SideColumn, String> sides =
                model.schema() instanceof Schema.Named named ? named.table().sides() : Map.of();
        List<V> offsets = new ArrayList<>();
        sides.forEach((side, column) -> {
            if (side.isNeededToPredict()) {
                offsets.add(
                        side == SideColumn.EXPOSURE ? language.log(language.number(column)) : language.number(column));
            }
        });
        if (model.hasOffsets() && offsets.isEmpty()) {
            throw new BadInputException(
                    "the model's offsets or exposures came from no column, so an export of raw columns cannot read them");
        }
        return offsets;
    }
}
