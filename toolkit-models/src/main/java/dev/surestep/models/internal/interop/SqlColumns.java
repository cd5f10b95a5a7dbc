package dev.surestep.models.internal.interop;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Language;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.interop.SqlQuery.Sql;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Speaks SQL. A cell that is neither a gap nor of its column's kind makes the row's results NULL, where SQLite would take it for 0. */
final class SqlColumns implements Language<SqlQuery.Sql> {
    /** A pair's table is a text with this many characters for each number, in pieces of so many rows. */
    private static final int DIGITS = 24;

    private static final int PIECE_ROWS = 6;

    private final SqlQuery query;
    private final List<String> marks;
    private final List<List<Sql>> parts;
    private final Set<Sql> guards = new LinkedHashSet<>();

    /** Takes the cells that the user declared to be gaps, and the biases. */
    SqlColumns(SqlQuery query, List<String> marks, double[] biases) {
        this.query = query;
        this.marks = marks;
        parts = Arrays.stream(biases)
                .<List<Sql>>mapToObj(bias -> new ArrayList<>(List.of(Sql.of("CAST(%s AS DOUBLE PRECISION)", bias))))
                .toList();
    }

    /** Returns each output's sum. */
    List<Sql> sums() {
        if (!guards.isEmpty()) {
            addProduct(query.named(Sql.sum(List.copyOf(guards))), new double[0]);
        }
        return parts.stream().map(own -> query.named(Sql.sum(own))).toList();
    }

    private static Sql text(String column) {
        return Sql.of("TRIM(CAST(%s AS TEXT))", SqlQuery.column(column));
    }

    private Sql isGap(String column) {
        return Sql.of(
                "%s IS NULL OR LOWER(%s) IN (%s)",
                SqlQuery.column(column),
                text(column),
                Stream.concat(
                                Missing.values().stream(),
                                marks.stream()
                                        .flatMap(mark -> Stream.of(
                                                mark.toLowerCase(Locale.ROOT), mark.toLowerCase(Locale.ROOT) + ".0")))
                        .map(SqlQuery::text)
                        .collect(Collectors.joining(", ")));
    }

    @Override
    public Sql number(String column) {
        Sql isNumber = Sql.of("LTRIM(%s, '0123456789+-.eE') = ''", text(column));
        guards.add(Sql.of("CASE WHEN %s OR %s THEN 0 END", isNumber, isGap(column)));
        return query.named(Sql.of(
                "CASE WHEN %s THEN NULL WHEN %s THEN CAST(%s AS DOUBLE PRECISION) END",
                isGap(column), isNumber, SqlQuery.column(column)));
    }

    /** A date is read from its ISO text, which a date or a timestamp gives too. The days are those of Hinnant's date algorithms. */
    @Override
    public Moment<Sql> moment(String column) {
        Sql isDate = Sql.of("%s LIKE '____-__-__%%'", text(column));
        Sql isTime = Sql.of("%s LIKE '__:__%%'", text(column));
        guards.add(Sql.of("CASE WHEN %s OR %s OR %s THEN 0 END", isDate, isTime, isGap(column)));
        Sql iso = query.named(Sql.of(
                "CASE WHEN %s THEN NULL WHEN %s THEN %s WHEN %s THEN '1970-01-01 ' || %3$s END",
                isGap(column), isDate, text(column), isTime));
        IntFunction<Sql> clock = at -> Sql.of(
                "CASE WHEN SUBSTR(%s, %s, 1) = ':' THEN CAST(SUBSTR(%1$s, %s, 2) AS INTEGER) ELSE 0 END",
                iso, Math.max(14, at - 1), at);
        Sql month = query.named(Sql.of("CAST(SUBSTR(%s, 6, 2) AS INTEGER) - 1", iso));
        Sql year = query.named(
                Sql.of("CAST(SUBSTR(%s, 1, 4) AS INTEGER) - CASE WHEN %s < 2 THEN 1 ELSE 0 END", iso, month));
        Sql days = query.named(Sql.of(
                "365 * %s + %1$s / 4 - %1$s / 100 + %1$s / 400 + (153 * ((%s + 10) %% 12) + 2) / 5 + CAST(SUBSTR(%s, 9, 2) AS INTEGER) - 1",
                year, month, iso));
        Sql hour = query.named(clock.apply(12));
        return new Moment<>(
                query.named(Sql.of(
                        "CAST(%s - 719468 AS DOUBLE PRECISION) * 86400 + 3600 * %s + 60 * %s + %s",
                        days, hour, clock.apply(15), clock.apply(18))),
                month,
                Sql.of("(%s + 2) %% 7", days),
                hour);
    }

    /** A text that has no code is tried again in lower case, with blanks for its underscores and hyphens. */
    @Override
    public Sql code(String column, Map<String, Integer> codes, int other) {
        Map<String, Integer> all = new LinkedHashMap<>(codes);
        marks.forEach(mark -> all.put(mark, codes.getOrDefault("", other)));
        Map<String, Integer> folded = new LinkedHashMap<>(codes);
        folded.keySet().removeIf(text -> text.isEmpty() || !text.equals(NameIndex.fold(text)));
        all.entrySet()
                .removeIf(entry -> entry.getKey().chars().allMatch(c -> c < 128)
                        && entry.getValue().equals(folded.get(NameIndex.fold(entry.getKey()))));
        Sql rest = folded.isEmpty()
                ? Sql.of("%s", other)
                : Sql.of(
                        "CASE TRIM(REPLACE(REPLACE(LOWER(%s), '_', ' '), '-', ' ')) %s ELSE %s END",
                        text(column), cases(folded), other);
        return query.named(Sql.of("CASE COALESCE(%s, '') %s ELSE %s END", text(column), cases(all), rest));
    }

    private static String cases(Map<String, Integer> codes) {
        return codes.entrySet().stream()
                .map(code -> "WHEN " + SqlQuery.text(code.getKey()) + " THEN " + code.getValue())
                .collect(Collectors.joining(" "));
    }

    @Override
    public Sql isMissing(Sql number) {
        return Sql.of("CASE WHEN %s IS NULL THEN 1 ELSE 0 END", number);
    }

    @Override
    public Sql filled(Sql number, double fill) {
        return Sql.of("COALESCE(%s, %s)", number, fill);
    }

    @Override
    public Sql scaled(Sql number, double shift, double divisor) {
        return query.named(Sql.of("(%s - %s) / %s", number, shift, divisor));
    }

    /** PostgreSQL refuses the logarithm of 0, so that gets a score which predicts 0. */
    @Override
    public Sql log(Sql number) {
        return Sql.of("CASE WHEN %s > 0 THEN LN(%1$s) WHEN %1$s = 0 THEN -1e6 END", number);
    }

    @Override
    public Sql unless(Sql flag, Sql value, double instead) {
        return query.named(Sql.of("CASE WHEN %s = 1 THEN %s ELSE %s END", flag, instead, value));
    }

    @Override
    public Sql entry(Sql index, double[] entries) {
        return choice(index, entries.length, at -> Sql.of("%s", entries[at]));
    }

    private static Sql choice(Sql index, int count, IntFunction<Sql> value) {
        return Sql.of(
                "CASE %s %s END",
                index,
                Sql.joined(
                        " ",
                        IntStream.range(0, count)
                                .mapToObj(at -> Sql.of("WHEN %s THEN %s", at, value.apply(at)))
                                .toList()));
    }

    @Override
    public Sql position(Sql number, double[] knots) {
        Sql value = query.named(number);
        List<Sql> cases = new ArrayList<>(List.of(Sql.of("WHEN %s <= %s THEN 0", value, knots[0])));
        for (int k = 1; k < knots.length; k++) {
            cases.add(Sql.of(
                    "WHEN %s < %s THEN %s + (%1$s / 2 - %s) / %s",
                    value, knots[k], k - 1, knots[k - 1] / 2, knots[k] / 2 - knots[k - 1] / 2));
        }
        return Sql.of("CASE %s ELSE %s END", Sql.joined(" ", cases), knots.length - 1);
    }

    @Override
    public void addProduct(Sql number, double[] weights) {
        for (int c = 0; c < parts.size(); c++) {
            parts.get(c).add(Sql.of("%s * %s", c < weights.length ? weights[c] : 0.0, number));
        }
    }

    private Sql slot(Place<Sql> place) {
        return query.named(Sql.of("CAST(FLOOR(%s) AS INTEGER)", position(place)));
    }

    private Sql position(Place<Sql> place) {
        return place.position().text().matches("v\\d+") ? place.position() : query.named(place.position());
    }

    private Sql fraction(Place<Sql> place) {
        return Sql.of("(%s - %s)", position(place), slot(place));
    }

    @Override
    public void addTable(@Nullable Place<Sql> down, Place<Sql> across, double[] table) {
        for (int c = 0; c < parts.size(); c++) {
            int output = c;
            double[] own = IntStream.range(0, table.length / parts.size())
                    .mapToDouble(at -> table[at * parts.size() + output])
                    .toArray();
            parts.get(c)
                    .add(
                            down != null
                                    ? pair(down, across, own)
                                    : !across.isBetween()
                                            ? entry(position(across), own)
                                            : choice(
                                                    slot(across),
                                                    own.length,
                                                    at -> at + 1 == own.length
                                                            ? Sql.of("%s", own[at])
                                                            : Sql.of(
                                                                    "%s + %s * %s",
                                                                    own[at], own[at + 1] - own[at], fraction(across))));
        }
    }

    /** Cuts a cell and its neighbours out of a text, which a database parses far faster than thousands of cases. */
    private Sql pair(Place<Sql> down, Place<Sql> across, double[] table) {
        int width = across.slots();
        Sql piece = choice(
                Sql.of("%s / %s", slot(down), PIECE_ROWS),
                (down.slots() - 1) / PIECE_ROWS + 1,
                at -> new Sql(
                        IntStream.rangeClosed(
                                        at * PIECE_ROWS * width,
                                        Math.min((at + 1) * PIECE_ROWS + 1, down.slots() + 1) * width)
                                .mapToObj(cell -> Text.format(
                                        "%" + DIGITS + "s", cell < table.length ? Double.toString(table[cell]) : "0"))
                                .collect(Collectors.joining("", "'", "'")),
                        0));
        Sql near = query.named(Sql.of(
                "SUBSTR(%s, 1 + %s * (%s %% %s * %s + %s), %s)",
                piece, DIGITS, slot(down), PIECE_ROWS, width, slot(across), DIGITS * (width + 2)));
        IntFunction<Sql> cell =
                step -> Sql.of("CAST(SUBSTR(%s, %s, %s) AS DOUBLE PRECISION)", near, 1 + DIGITS * step, DIGITS);
        IntFunction<Sql> line = step -> between(across, cell.apply(step), cell.apply(step + 1));
        return between(down, line.apply(0), line.apply(width));
    }

    private Sql between(Place<Sql> place, Sql first, Sql next) {
        return place.isBetween() ? Sql.of("((1 - %s) * %s + %1$s * %s)", fraction(place), first, next) : first;
    }
}
