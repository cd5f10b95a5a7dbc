package dev.surestep.models.internal.interop;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Faults;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** A query in stages, each of which adds named values to those of the one before. It keeps to what SQLite and PostgreSQL share. */
final class SqlQuery {
    /** PostgreSQL has room for 1,664. */
    private static final int MOST_VALUES = 1600;

    /** Keeps a planner from pasting a stage's expressions into each of their uses. */
    private static final String FENCE = "LIMIT 9223372036854775807 OFFSET 0";

    private final List<List<String>> stages = new ArrayList<>();
    private final Map<String, Sql> names = new HashMap<>();

    /**
     * An expression.
     *
     * @param text its text
     * @param stage the first stage in which it can stand; the raw columns are known in stage 0 alone
     */
    record Sql(String text, int stage) {
        /** Fills a pattern, in which {@code %1$s} stands for the first part. A part is an expression, a number, or text of the query. */
        static Sql of(String pattern, Object... parts) {
            return new Sql(
                    Text.format(
                            pattern,
                            Arrays.stream(parts)
                                    .map(part -> part instanceof Sql sql
                                            ? sql.text
                                            : part instanceof Double number ? literal(number) : part)
                                    .toArray()),
                    Arrays.stream(parts)
                            .mapToInt(part -> part instanceof Sql sql ? sql.stage : 0)
                            .max()
                            .orElse(0));
        }

        static Sql joined(String joint, List<Sql> parts) {
            return new Sql(
                    parts.stream().map(Sql::text).collect(Collectors.joining(joint)),
                    parts.stream().mapToInt(Sql::stage).max().orElse(0));
        }

        /** Halves a long list, since SQLite limits the depth of an expression. */
        static Sql sum(List<Sql> parts) {
            return parts.size() <= 50
                    ? joined("\n    + ", parts)
                    : of(
                            "(%s)\n    + (%s)",
                            sum(parts.subList(0, parts.size() / 2)),
                            sum(parts.subList(parts.size() / 2, parts.size())));
        }
    }

    static String literal(double number) {
        // PostgreSQL refuses a product that underflows.
        String text = Double.toString(Math.abs(number) < 1e-290 ? 0 : number);
        return number < 0 ? "(" + text + ")" : text;
    }

    static String text(String text) {
        return "'" + checked(text).replace("'", "''") + "'";
    }

    static String name(String name) {
        return '"' + checked(name).replace("\"", "\"\"") + '"';
    }

    private static String checked(String text) {
        if (text.indexOf(0) >= 0) {
            throw new BadInputException("SQL cannot hold the zero character in " + Faults.quote(text));
        }
        return text;
    }

    /** Returns a raw column. Without the table's name, SQLite would take one that is missing for a text. */
    static Sql column(String column) {
        return new Sql("t." + name(column), 0);
    }

    /** Gives an expression a name, by which later stages know it. */
    Sql named(Sql value) {
        return names.computeIfAbsent(value.text, text -> {
            if (names.size() == MOST_VALUES) {
                throw new BadInputException(Text.format(
                        "the query would need over %,d values for each row, which databases refuse; train on fewer columns, or"
                                + " export the model as ONNX",
                        MOST_VALUES));
            }
            while (stages.size() <= value.stage) {
                stages.add(new ArrayList<>());
            }
            stages.get(value.stage).add(text + " AS v" + names.size());
            return new Sql("v" + names.size(), value.stage + 1);
        });
    }

    /**
     * Returns the query for some results, which may use named values alone. Nested stages would overflow the parser of SQLite before 3.46.
     */
    String select(Map<String, Sql> results, String table) {
        String from =
                Arrays.stream(table.split("\\.", -1)).map(SqlQuery::name).collect(Collectors.joining(".")) + " AS t";
        StringJoiner steps = new StringJoiner(",\n");
        for (int stage = 0; stage < stages.size(); stage++) {
            steps.add("surestep_stage" + stage + " AS (SELECT" + (stage == 0 ? "" : " *,") + "\n  "
                    + String.join(",\n  ", stages.get(stage)) + "\nFROM " + from + " " + FENCE + ")");
            from = "surestep_stage" + stage;
        }
        return results.entrySet().stream()
                .map(result -> result.getValue().text + " AS " + name(result.getKey()))
                .collect(Collectors.joining(
                        ",\n  ", "SELECT\n  ", "\nFROM (WITH " + steps + "\nSELECT * FROM " + from + ") AS scored\n"));
    }
}
