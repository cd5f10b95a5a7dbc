package dev.surestep.models.internal.task;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Variable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a user has said about an additive model.
 *
 * @param mostPairs the most pairs to look for
 * @param pairs the only pairs to have, each as two names; empty to look for them
 * @param directions for each monotone column, 1 if the score never falls with it and −1 if it never rises
 */
public record Additive(int mostPairs, List<List<String>> pairs, SortedMap<String, Integer> directions) {
    public static final Additive FREE = new Additive(Integer.MAX_VALUE, List.of(), new TreeMap<>());

    public Additive withMostPairs(int most) {
        if (most < 0) {
            throw new BadInputException("the most pairs must be 0 or more, but is " + most);
        }
        return new Additive(most, List.of(), directions);
    }

    public Additive withPair(String first, String second) {
        if (first.equals(second)) {
            throw new BadInputException("a pair needs two columns, but has '" + first + "' twice");
        }
        return new Additive(
                Integer.MAX_VALUE,
                Stream.concat(pairs.stream(), Stream.of(List.of(first, second))).toList(),
                directions);
    }

    public Additive withDirection(String column, int direction) {
        SortedMap<String, Integer> more = new TreeMap<>(directions);
        more.put(column, direction);
        return new Additive(mostPairs, pairs, more);
    }

    /** Adds directions that are each spelt {@code name=up} or {@code name=down}. */
    public Additive withDirections(List<String> ways) {
        Additive all = this;
        for (String way : ways) {
            if (!way.matches("(?s).+=(up|down)")) {
                throw new BadInputException(
                        "a monotone column is given as NAME=up or NAME=down, but not as '" + way + "'");
            }
            all = all.withDirection(way.substring(0, way.lastIndexOf('=')), way.endsWith("=up") ? 1 : -1);
        }
        return all;
    }

    public int direction(Variable variable) {
        return directions.getOrDefault(variable.column(), 0);
    }

    /** Tells whether a name stands for a variable: its own does, and that of its column. */
    public static boolean names(String name, Variable variable) {
        return name.equals(variable.name()) || name.equals(variable.column());
    }

    public boolean mentions(Variable variable) {
        return direction(variable) != 0 || pairs.stream().flatMap(List::stream).anyMatch(name -> names(name, variable));
    }

    /** Refuses a name that the data lacks, or whose column cannot do what is asked of it. */
    void requireKnown(Schema schema, String source) {
        List<Variable> variables = directions.isEmpty() && pairs.isEmpty() ? List.of() : schema.variables();
        for (String name : directions.keySet()) {
            if (variables.stream()
                    .noneMatch(variable -> variable.column().equals(name) && variable.kind() == Variable.Kind.NUMBER)) {
                throw refusal(schema, source, name, "be monotone", "numbers or dates");
            }
        }
        for (String name : pairs.stream().flatMap(List::stream).toList()) {
            if (variables.stream().noneMatch(variable -> names(name, variable))) {
                throw refusal(schema, source, name, "be in a pair", "numbers, dates or categories");
            }
        }
    }

    private static BadInputException refusal(Schema schema, String source, String name, String wish, String needed) {
        Set<String> columns = new LinkedHashSet<>(schema.columnNames());
        String unused =
                schema instanceof Schema.Named named ? named.table().unused().get(name) : null;
        return new BadInputException(source + ": " + Faults.quote(name) + " cannot " + wish + ": "
                + (columns.contains(name)
                        ? "that needs a column of " + needed
                        : unused != null
                                ? "it is left out (" + unused + ")"
                                : "no feature comes from such a column; " + Text.suggest(name, columns)));
    }

    /** Adds what a model should remember of this. */
    public void describe(Map<String, String> provenance) {
        provenance.put("additive", "true");
        if (!pairs.isEmpty() || mostPairs < Integer.MAX_VALUE) {
            provenance.put(
                    "pairs",
                    pairs.isEmpty()
                            ? Integer.toString(mostPairs)
                            : pairs.stream().map(pair -> String.join(":", pair)).collect(Collectors.joining(",")));
        }
        if (!directions.isEmpty()) {
            provenance.put(
                    "monotone",
                    directions.entrySet().stream()
                            .map(entry -> entry.getKey() + (entry.getValue() > 0 ? "=up" : "=down"))
                            .collect(Collectors.joining(",")));
        }
    }
}
