package dev.surestep.models.internal.term;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Language;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The values of a model's variables in another program, and their places along its axes. Each is worked out once. */
public final class Formulas<V> {
    final Language<V> language;
    private final Function<Variable, Language.Value<V>> reader;
    private final Map<Variable, Language.Value<V>> values = new HashMap<>();
    private final Map<Axis, Language.Place<V>> places = new HashMap<>();

    public Formulas(Language<V> language, Function<Variable, Language.Value<V>> reader) {
        this.language = language;
        this.reader = reader;
    }

    /**
     * Reads the raw columns of a schema. Features without a name are columns that are called by their index, in which a gap is 0.
     *
     * @throws BadInputException if the language cannot read some columns
     */
    public static <V> Formulas<V> ofColumns(
            Language<V> language, Schema schema, Predicate<String> isWanted, String format) {
        if (!(schema instanceof Schema.Named named)) {
            return new Formulas<>(
                    language,
                    variable -> new Language.Value<>(language.filled(language.number(variable.name()), 0), null));
        }
        Map<Variable, Language.Value<V>> all = new HashMap<>();
        List<String> refused = new ArrayList<>();
        int first = 0;
        for (Field field : named.fields()) {
            try {
                Iterator<Variable> variables = field.variables(first).iterator();
                if (isWanted.test(field.name())) {
                    field.formulas(language).forEach(value -> all.put(variables.next(), value));
                }
            } catch (CellFault fault) {
                refused.add(Faults.quote(field.name()) + " (" + fault.getMessage() + ")");
            }
            first += field.width();
        }
        if (!refused.isEmpty()) {
            throw new BadInputException(format + " cannot read the column" + (refused.size() > 1 ? "s " : " ")
                    + String.join(", ", refused) + " as the model does; train with " + Hint.DROP + " to do without");
        }
        return new Formulas<>(language, variable -> Objects.requireNonNull(all.get(variable)));
    }

    public Language.Value<V> of(Variable variable) {
        return values.computeIfAbsent(variable, reader);
    }

    Language.Place<V> along(Axis axis) {
        return places.computeIfAbsent(axis, this::locate);
    }

    private Language.Place<V> locate(Axis axis) {
        Variable variable = axis.variable();
        Language.Value<V> value = of(variable);
        if (variable.kind() != Variable.Kind.NUMBER) {
            double[] positions = IntStream.rangeClosed(0, variable.count())
                    .mapToDouble(level -> axis.position(level < variable.count() ? level : Double.NaN))
                    .toArray();
            boolean isSame = IntStream.range(0, positions.length).allMatch(level -> positions[level] == level);
            return new Language.Place<>(
                    isSame ? value.value() : language.entry(value.value(), positions),
                    axis.slots(),
                    Arrays.stream(positions).anyMatch(position -> position % 1 != 0));
        }
        V position = language.position(
                value.value(),
                IntStream.range(0, axis.knots()).mapToDouble(axis::value).toArray());
        return new Language.Place<>(
                value.gap() == null ? position : language.unless(value.gap(), position, axis.knots()),
                axis.slots(),
                true);
    }

    /** Adds some terms, which own the first inputs of a layer that has so many outputs. */
    public void add(List<? extends Summand> terms, double[] weights, int outputs) {
        int first = 0;
        for (Summand term : terms) {
            term.write(this, Arrays.copyOfRange(weights, first * outputs, (first + term.width()) * outputs));
            first += term.width();
        }
    }
}
