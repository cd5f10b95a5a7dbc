package dev.surestep.models.internal.interop;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.interop.SqlQuery.Sql;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.metrics.Decision;
import dev.surestep.models.internal.metrics.Readout;
import dev.surestep.models.internal.model.ModelData;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Writes a linear or additive model as one query over a table's raw columns. */
public final class SqlWriter {
    private final ModelData model;
    private final SqlQuery query = new SqlQuery();
    private final Map<String, Sql> results = new LinkedHashMap<>();

    private SqlWriter(ModelData model) {
        this.model = model;
    }

    /** Returns the query, whose results are the kept columns, the prediction and any probabilities. */
    public static String query(ModelData model, String table, List<String> kept) {
        if (model.layers().size() > 1) {
            throw new BadInputException("SQL cannot hold a network; export it as ONNX");
        }
        if (Arrays.stream(table.split("\\.", -1)).anyMatch(String::isBlank)) {
            throw new BadInputException("the query needs the name of a table, but has " + Faults.quote(table));
        }
        return new SqlWriter(model).select(table, kept);
    }

    private String select(String table, List<String> kept) {
        kept.forEach(column -> results.put(column, query.named(SqlQuery.column(column))));
        SqlColumns columns = new SqlColumns(
                query,
                model.schema() instanceof Schema.Named named ? named.table().missingMarks() : List.of(),
                model.layers().get(0).biases());
        RawColumns.addTerms(model, columns, false, "SQL");
        RawColumns.offsets(model, columns).forEach(offset -> columns.addProduct(offset, new double[] {1}));
        List<Sql> scores = columns.sums();
        String name = model.predictionName(kept);
        if (model.classes().isEmpty()) {
            results.put(
                    name,
                    model.link() == Link.LOG
                            ? exp(scores.get(0))
                            : model.link() == Link.LOGIT ? sigmoid(scores.get(0)) : scores.get(0));
        } else {
            classify(name, scores);
        }
        return query.select(results, table);
    }

    /** PostgreSQL refuses a result that underflows. */
    private static Sql exp(Sql value) {
        return Sql.of("CASE WHEN %s < -600 THEN 0 ELSE EXP(%1$s) END", value);
    }

    private static Sql sigmoid(Sql value) {
        return Sql.of("CASE WHEN %s < -600 THEN 0 WHEN %1$s > 600 THEN 1 ELSE 1 / (1 + EXP(-%1$s)) END", value);
    }

    private void classify(String name, List<Sql> scores) {
        Readout readout = model.readout();
        Decision decision = readout.decision();
        List<String> classes = model.classes();
        List<Sql> logits = IntStream.range(0, scores.size())
                .mapToObj(c -> decision.isCalibrated()
                        ? query.named(Sql.of("%s * %s + %s", decision.slope(), scores.get(c), decision.shifts()[c]))
                        : scores.get(c))
                .toList();
        boolean areWhole = classes.stream().allMatch(each -> CellType.ofText(each) == CellType.LONG);
        List<Sql> contest = classes.size() > 2 ? logits : List.of(Sql.of("%s", readout.cut()), scores.get(0));
        Sql best = query.named(Sql.of(
                "CASE %s END",
                Sql.joined(
                        "\n    ",
                        IntStream.range(0, contest.size())
                                .mapToObj(c -> Sql.of(
                                        "WHEN %s THEN %s",
                                        Sql.joined(
                                                " AND ",
                                                IntStream.range(0, contest.size())
                                                        .filter(other -> other != c)
                                                        .mapToObj(other ->
                                                                Sql.of("%s >= %s", contest.get(c), contest.get(other)))
                                                        .toList()),
                                        contest.get(c)))
                                .toList())));
        results.put(
                name,
                Sql.of(
                        "CASE %s %s END",
                        best,
                        Sql.joined(
                                " ",
                                readout.ties().stream()
                                        .map(c -> Sql.of(
                                                "WHEN %s THEN %s",
                                                contest.get(c),
                                                areWhole ? classes.get(c) : SqlQuery.text(classes.get(c))))
                                        .toList())));
        if (!readout.hasProbabilities()) {
            return;
        }
        List<Sql> shares = classes.size() == 2
                ? List.of(sigmoid(Sql.of("(-%s)", logits.get(0))), sigmoid(logits.get(0)))
                : logits.stream()
                        .map(logit -> query.named(
                                model.link() == Link.ONE_AGAINST_REST
                                        ? sigmoid(logit)
                                        : exp(Sql.of("(%s - %s)", logit, best))))
                        .toList();
        Sql total = classes.size() == 2 ? null : query.named(Sql.sum(shares));
        for (int c = 0; c < classes.size(); c++) {
            results.put(
                    "probability_" + classes.get(c),
                    total == null ? shares.get(c) : Sql.of("%s / %s", shares.get(c), total));
        }
    }
}
