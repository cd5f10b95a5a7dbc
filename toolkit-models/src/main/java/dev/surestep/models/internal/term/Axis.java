package dev.surestep.models.internal.term;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Variable;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The slots at which a term holds a value for one variable: one for each knot, and a last one for rows without a value, if there can be
 * any. Between two knots a term is straight, and beyond the outer ones it is flat. Categories that are no knot share the last slot.
 */
public final class Axis implements Serializable {
    private static final long serialVersionUID = 1;

    private final Variable variable;
    private final double[] knots;

    /** Takes one or more ascending knots. */
    public Axis(Variable variable, double[] knots) {
        this.variable = variable;
        this.knots = knots;
    }

    public Variable variable() {
        return variable;
    }

    public int knots() {
        return knots.length;
    }

    public int slots() {
        return knots.length + (variable.mayBeAbsent() ? 1 : 0);
    }

    /** Returns the value that a slot stands for; NaN for the one without. */
    public double value(int slot) {
        return slot < knots.length ? knots[slot] : Double.NaN;
    }

    public boolean isOrdered() {
        return variable.kind() != Variable.Kind.CATEGORY;
    }

    /** Returns where a value lies, counted in slots. */
    public double position(double value) {
        if (Double.isNaN(value)) {
            return slots() - 1;
        }
        int low = 0;
        for (int length = knots.length; length > 1; length -= length / 2) {
            low += knots[low + length / 2] <= value ? length / 2 : 0;
        }
        if (!isOrdered()) {
            return knots[low] == value ? low : knots.length;
        }
        // Halving keeps the differences finite.
        return value <= knots[low] || low == knots.length - 1
                ? low
                : low + Math.min(1, (value / 2 - knots[low] / 2) / (knots[low + 1] / 2 - knots[low] / 2));
    }

    /** Returns a name for each slot. */
    TermValues.Scale scale(Schema schema) {
        Field field = schema instanceof Schema.Named named ? named.field(variable.column()) : null;
        List<String> labels = new ArrayList<>();
        double[] positions = new double[slots()];
        Arrays.setAll(positions, slot -> isOrdered() ? value(slot) : Double.NaN);
        if (field != null && variable.kind() != Variable.Kind.NUMBER) {
            List<String> features = schema.names();
            Arrays.stream(knots).forEach(knot -> labels.add(level(features.get(variable.first() + (int) knot))));
        } else {
            Arrays.stream(knots).forEach(knot -> labels.add(field == null ? Text.number(knot) : field.spell(knot)));
        }
        if (variable.mayBeAbsent()) {
            labels.add(
                    variable.kind() == Variable.Kind.NUMBER
                            ? "(missing)"
                            : knots.length < variable.count() ? "(rest)" : "(unseen)");
        }
        return new TermValues.Scale(variable.name(), labels, positions);
    }

    /** An indicator is called name=level, or name:other or name:missing. */
    private String level(String feature) {
        String rest =
                feature.substring(Math.min(feature.length(), variable.name().length() + 1));
        return feature.startsWith(variable.name() + "=") ? rest : "(" + rest + ")";
    }
}
