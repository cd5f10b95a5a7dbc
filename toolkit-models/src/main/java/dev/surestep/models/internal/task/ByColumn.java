package dev.surestep.models.internal.task;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.penalty.Bounds;
import dev.surestep.models.internal.penalty.ElasticNet;
import dev.surestep.models.internal.penalty.Penalty;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The penalty's settings for single columns, by name. A name is that of a table's column, which stands for all its features, or that of
 * one feature, which then wins.
 *
 * @param factors each one's factor on the L1 and L2 strengths
 * @param bounds each one's lower and upper bound
 */
public record ByColumn(SortedMap<String, Double> factors, SortedMap<String, List<Double>> bounds) {
    static final ByColumn NONE = new ByColumn(new TreeMap<>(), new TreeMap<>());

    public ByColumn withFactor(String column, double factor) {
        SortedMap<String, Double> more = new TreeMap<>(factors);
        more.put(column, Checks.nonNegative("the penalty factor of '" + column + "'", factor));
        return new ByColumn(more, bounds);
    }

    public ByColumn withBounds(String column, double lower, double upper) {
        if (!(lower <= upper) || lower == Double.POSITIVE_INFINITY || upper == Double.NEGATIVE_INFINITY) {
            throw new BadInputException("the bounds of '" + column + "' leave no weight between " + Text.number(lower)
                    + " and " + Text.number(upper));
        }
        SortedMap<String, List<Double>> more = new TreeMap<>(bounds);
        more.put(column, List.of(lower, upper));
        return new ByColumn(factors, more);
    }

    public boolean isEmpty() {
        return factors.isEmpty() && bounds.isEmpty();
    }

    List<Penalty> penalties(double l2, double l1, Schema schema) {
        List<Penalty> penalties = new ArrayList<>();
        penalties.add(
                factors.isEmpty()
                        ? new ElasticNet(l2, l1)
                        : new ElasticNet(
                                l2,
                                l1,
                                PerEntry.of(forFeatures(factors, factor -> factor, 1, schema), 0),
                                factors.toString()));
        if (!bounds.isEmpty()) {
            penalties.add(new Bounds(
                    forFeatures(bounds, both -> both.get(0), Double.NEGATIVE_INFINITY, schema),
                    forFeatures(bounds, both -> both.get(1), Double.POSITIVE_INFINITY, schema),
                    bounds.toString()));
        }
        return penalties;
    }

    /** Refuses a name that the data lacks. A part of the data may lack a level, so this is asked of the whole. */
    void requireKnown(Schema schema, String source) {
        Set<String> known = isEmpty() ? Set.of() : new LinkedHashSet<>(schema.columnNames());
        Stream.concat(factors.keySet().stream(), bounds.keySet().stream())
                .filter(name -> !known.contains(name) && !schema.names().contains(name))
                .findFirst()
                .ifPresent(name -> {
                    List<String> near = Text.near(name, known);
                    throw new BadInputException(
                            source + ": there is no column or feature '" + name + "' to penalise or bound"
                                    + (near.isEmpty() || near.size() > 5
                                            ? ""
                                            : "; did you mean " + String.join(" or ", near) + "?"));
                });
    }

    private static <T> double[] forFeatures(
            Map<String, T> settings, ToDoubleFunction<T> number, double standard, Schema schema) {
        List<String> features = schema.names();
        List<String> columns = schema.columnNames();
        return IntStream.range(0, features.size())
                .mapToObj(j -> settings.getOrDefault(features.get(j), settings.get(columns.get(j))))
                .mapToDouble(setting -> setting == null ? standard : number.applyAsDouble(setting))
                .toArray();
    }
}
