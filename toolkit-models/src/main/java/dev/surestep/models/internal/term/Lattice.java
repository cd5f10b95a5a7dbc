package dev.surestep.models.internal.term;

import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.matrix.Components;
import dev.surestep.models.internal.network.Inputs;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A curve, a category's effects, or a pair: a table with a value at each slot of one or two axes. Its inputs are the hat functions, of
 * which a row sets at most two along each axis, so its weights are that table.
 *
 * @param down the first axis of a pair; null otherwise
 * @param across the last axis
 */
public record Lattice(@Nullable Axis down, Axis across) implements Summand, Serializable {
    public List<Axis> axes() {
        return down == null ? List.of(across) : List.of(down, across);
    }

    @Override
    public String name() {
        return axes().stream().map(axis -> axis.variable().name()).collect(Collectors.joining(" & "));
    }

    @Override
    public List<String> columns() {
        return axes().stream().map(axis -> axis.variable().column()).distinct().toList();
    }

    @Override
    public int width() {
        return (down == null ? 1 : down.slots()) * across.slots();
    }

    public Components hats() {
        return Components.ofSlots(down == null ? 1 : down.slots(), across.slots());
    }

    @Override
    public TermValues values(Schema schema, Inputs inputs) {
        return new TermValues(
                axes().stream().map(axis -> axis.scale(schema)).toList(),
                inputs.centred(),
                down == null ? inputs.errors() : new double[0],
                inputs.means());
    }

    @Override
    public <V> void write(Formulas<V> formulas, double[] weights) {
        formulas.language.addTable(down == null ? null : formulas.along(down), formulas.along(across), weights);
    }
}
