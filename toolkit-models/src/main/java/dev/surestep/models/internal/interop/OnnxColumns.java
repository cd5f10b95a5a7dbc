package dev.surestep.models.internal.interop;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Language;
import dev.surestep.models.internal.data.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import onnx.Onnx.TensorProto.DataType;
import org.jspecify.annotations.Nullable;

/** Speaks ONNX. A value is a matrix of doubles with one column. */
final class OnnxColumns implements Language<String> {
    private static final long DAY = 86_400;

    /** The days from 1 March of the year 0, from which the calendar is simplest to count, to 1970. */
    private static final long DAYS_TO_1970 = 719_468;

    private static final Set<String> OUTPUTS = Set.of("label", "probabilities", "scores", "prediction");

    private final OnnxGraph graph;
    private final int outputs;
    private final List<String> parts = new ArrayList<>();

    OnnxColumns(OnnxGraph graph, int outputs) {
        this.graph = graph;
        this.outputs = outputs;
    }

    /** Returns a matrix plus all that was added. */
    String plus(String first) {
        return parts.stream().reduce(first, (sum, part) -> graph.apply("Add", sum, part));
    }

    private String input(String column, DataType type) {
        if (OUTPUTS.contains(column)) {
            throw new BadInputException("ONNX cannot have an input for the column " + Faults.quote(column)
                    + ", since that is the name of an output; rename the column and train again");
        }
        return graph.input(column, type, 1);
    }

    private String constant(double value) {
        return graph.doubles(new double[] {value});
    }

    private String whole(String operator, String value, long constant) {
        return graph.apply(operator, value, graph.wholes(new long[] {constant}));
    }

    private String cast(String value, DataType type) {
        return graph.apply("Cast", Map.of("to", type.getNumber()), value);
    }

    private String isPresent(String number) {
        return graph.apply("GreaterOrEqual", number, constant(Double.NEGATIVE_INFINITY));
    }

    /** Reads the value of a variable from the input of finished features, given the column that each has there. */
    Value<String> ofFeatures(String features, int[] columns, Variable variable) {
        IntFunction<String> column = feature ->
                graph.apply("Gather", Map.of("axis", 1), features, graph.wholes(new long[] {columns[feature]}));
        if (variable.kind() == Variable.Kind.NUMBER) {
            return new Value<>(
                    column.apply(variable.first()), variable.gap() < 0 ? null : column.apply(variable.gap()));
        }
        int count = variable.count();
        String indicators = graph.apply(
                "Gather",
                Map.of("axis", 1),
                features,
                graph.wholes(IntStream.range(0, count)
                        .mapToLong(level -> columns[variable.first() + level])
                        .toArray()));
        String below = graph.apply(
                "MatMul",
                indicators,
                graph.doubles(
                        IntStream.range(0, count)
                                .mapToDouble(level -> level - count)
                                .toArray(),
                        count,
                        1));
        return new Value<>(graph.apply("Add", below, constant(count)), null);
    }

    @Override
    public String number(String column) {
        return input(column, DataType.DOUBLE);
    }

    /** A date comes as its seconds. The calendar is that of Hinnant's "chrono-compatible low-level date algorithms". */
    @Override
    public Moment<String> moment(String column) {
        String given = number(column);
        String seconds = cast(scaled(filled(given, 0), (double) (-DAYS_TO_1970 * DAY), 1), DataType.INT64);
        String days = whole("Div", seconds, DAY);
        String ofEra = whole("Mod", days, 146_097);
        String leapDays = graph.apply(
                "Add",
                graph.apply("Sub", whole("Div", ofEra, 1460), whole("Div", ofEra, 36_524)),
                whole("Div", ofEra, 146_096));
        String year = whole("Div", graph.apply("Sub", ofEra, leapDays), 365);
        String before = graph.apply(
                "Sub", graph.apply("Add", whole("Mul", year, 365), whole("Div", year, 4)), whole("Div", year, 100));
        String fromMarch = whole("Div", whole("Add", whole("Mul", graph.apply("Sub", ofEra, before), 5), 2), 153);
        return new Moment<>(
                given,
                cast(whole("Mod", whole("Add", fromMarch, 2), 12), DataType.DOUBLE),
                cast(whole("Mod", whole("Add", days, 2), 7), DataType.DOUBLE),
                cast(whole("Mod", whole("Div", seconds, 3600), 24), DataType.DOUBLE));
    }

    @Override
    public String code(String column, Map<String, Integer> codes, int other) {
        return cast(graph.encode(input(column, DataType.STRING), codes, other), DataType.DOUBLE);
    }

    @Override
    public String isMissing(String number) {
        return graph.apply("Where", isPresent(number), constant(0), constant(1));
    }

    @Override
    public String filled(String number, double fill) {
        return graph.apply("Where", isPresent(number), number, constant(fill));
    }

    @Override
    public String scaled(String number, double shift, double divisor) {
        return graph.apply("Div", graph.apply("Sub", number, constant(shift)), constant(divisor));
    }

    @Override
    public String log(String number) {
        return graph.apply("Log", number);
    }

    @Override
    public String unless(String flag, String value, double instead) {
        return graph.apply("Where", graph.apply("Greater", flag, constant(0)), constant(instead), value);
    }

    @Override
    public String entry(String index, double[] entries) {
        return graph.apply("Gather", graph.doubles(entries, entries.length), cast(index, DataType.INT64));
    }

    /** Sums how far the number has come through each interval. */
    @Override
    public String position(String number, double[] knots) {
        int count = Math.max(1, knots.length - 1);
        double[] starts =
                IntStream.range(0, count).mapToDouble(k -> knots[k] / 2).toArray();
        double[] lengths = IntStream.range(0, count)
                .mapToDouble(k -> knots.length == 1 ? Double.POSITIVE_INFINITY : knots[k + 1] / 2 - knots[k] / 2)
                .toArray();
        String ways = graph.apply(
                "Div",
                graph.apply("Sub", scaled(number, 0, 2), graph.doubles(starts, 1, count)),
                graph.doubles(lengths, 1, count));
        return graph.apply(
                "ReduceSum",
                graph.apply("Min", graph.apply("Max", ways, constant(0)), constant(1)),
                graph.wholes(new long[] {1}));
    }

    @Override
    public void addProduct(String number, double[] weights) {
        parts.add(graph.apply("Mul", number, graph.doubles(Arrays.copyOf(weights, outputs), 1, outputs)));
    }

    @Override
    public void addTable(@Nullable Place<String> down, Place<String> across, double[] table) {
        int cells = table.length / outputs + across.slots() + 1;
        String padded = graph.doubles(Arrays.copyOf(table, cells * outputs), cells, outputs);
        String cell = cast(across.position(), DataType.INT64);
        cell = down == null
                ? cell
                : graph.apply("Add", cell, whole("Mul", cast(down.position(), DataType.INT64), across.slots()));
        UnaryOperator<String> line =
                first -> between(across, first, 1, index -> graph.apply("GatherND", padded, index));
        parts.add(down == null ? line.apply(cell) : between(down, cell, across.slots(), line));
    }

    /** Interpolates between what a cell gives and what the next along an axis does. */
    private String between(Place<String> place, String cell, int stride, UnaryOperator<String> value) {
        String first = value.apply(cell);
        if (!place.isBetween()) {
            return first;
        }
        String fraction =
                graph.apply("Sub", place.position(), cast(cast(place.position(), DataType.INT64), DataType.DOUBLE));
        return graph.apply(
                "Add",
                first,
                graph.apply("Mul", fraction, graph.apply("Sub", value.apply(whole("Add", cell, stride)), first)));
    }
}
