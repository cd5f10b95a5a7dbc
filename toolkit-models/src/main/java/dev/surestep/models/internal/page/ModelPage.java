package dev.surestep.models.internal.page;

import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.models.ColumnSummary;
import dev.surestep.models.Confusion;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.metrics.Decision;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.metrics.Predictions;
import dev.surestep.models.internal.model.Explainer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.term.Lattice;
import dev.surestep.models.internal.term.TermValues;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One page for someone who must approve a model: what it is, its proof, how well it predicts, its terms and its data. */
public final class ModelPage {
    private static final int MOST_RANKED = 30;
    private static final int MOST_SINGLE = 150;
    private static final int MOST_PAIRS = 24;
    private static final int MOST_UNNAMED = 12;
    private static final int MOST_LISTED = 500;

    private final ModelData model;
    private final Page page;

    private @Nullable Table rows;

    /** Begins the page with the model and its proof. */
    public ModelPage(ModelData model) {
        this.model = model;

        String title =
                (model.layers().size() > 1 ? "A network" : model.isAdditive() ? "An additive model" : "A linear model")
                        + (model.schema() instanceof Schema.Named named ? " of “" + named.label() + "”" : "");
        page = new Page(title);
        page.element("h1", title);
        page.definitions(summary());
        page.element("h2", "Proof");
        page.element("p", proof(model.report()));
    }

    private Map<String, String> summary() {
        Map<String, String> lines = new LinkedHashMap<>();
        Decision decision = model.decision();
        if (!model.classes().isEmpty()) {
            lines.put(
                    "Classes",
                    String.join(
                                    ", ",
                                    model.classes()
                                            .subList(
                                                    0,
                                                    Math.min(
                                                            MOST_RANKED,
                                                            model.classes().size())))
                            + (model.classes().size() > MOST_RANKED ? ", …" : ""));
        }
        if (model.classes().size() == 2) {
            lines.put("Positive class", model.classes().get(decision.positive()));
        }
        if (decision.hasThreshold()) {
            lines.put("Threshold", "a probability of " + Canvas.number(Link.LOGIT.mean(decision.logOdds()), 4));
        }
        if (decision.isCalibrated()) {
            lines.put("Calibration", "Platt's scaling, on out-of-fold predictions");
        }
        lines.put("Loss", model.provenance().getOrDefault("loss", "unknown"));
        String fingerprint = model.provenance().get("data");
        if (fingerprint != null) {
            lines.put("Training data", Text.format("%,d rows, fingerprint %s", Table.rowsOf(fingerprint), fingerprint));
        }
        lines.put("Training", model.report().toString());
        return lines;
    }

    private String proof(Report report) {
        if (report.stop() != Stop.CONVERGED || report.relativeGap().isEmpty()) {
            return "Nothing is proved about this model"
                    + (model.layers().size() > 1
                            ? ", since a network's objective is not convex."
                            : ": training ended as “" + report.stop() + "” without a certificate of the optimum.");
        }
        return Text.format(
                "The objective on the training rows is %.8g. No other coefficients lower it by more than %s of itself.%s The"
                        + " proof does not say how well the model predicts new rows.",
                report.objective(),
                Text.twoDigits(report.relativeGap().getAsDouble()),
                model.isAdditive()
                        ? " That holds for these terms and their smoothness, which were chosen from the data."
                        : "");
    }

    /** Adds how well the model predicts some rows. */
    public void addScores(Table table, Predictions predictions, @Nullable Confusion confusion) {
        rows = table;
        page.element("h2", "Scores");
        boolean isTraining = table.fingerprint().equals(model.provenance().get("data"));
        page.element(
                "p",
                Text.format(
                        "On %,d rows of %s, fingerprint %s. %s",
                        predictions.rows(),
                        table.source(),
                        table.fingerprint(),
                        isTraining
                                ? "These are the training rows, so the scores flatter the model."
                                : "The scores flatter the model if it was trained on some of these rows."));
        Map<Metric, Double> metrics = Measures.all(predictions);
        page.table(List.of(
                metrics.keySet().stream()
                        .map(metric -> metric.toString().replace('_', ' '))
                        .toList(),
                metrics.values().stream().map(value -> Canvas.number(value, 4)).toList()));
        if (confusion != null && confusion.classes().size() <= MOST_LISTED) {
            page.element("pre", confusion.toString());
        }
        page.panels(ScoreFigures.of(predictions));
    }

    private void addTerms() {
        Explainer explainer = new Explainer(model);
        List<Explainer.Entry> entries = explainer.entries();
        boolean isRanked = !entries.isEmpty() && entries.get(0).importance() >= 0;
        PartScale parts = new PartScale(
                model.classes().size() > 2 ? model.classes() : List.of(),
                model.link() == Link.LOG,
                isRanked ? entries.get(0).importance() / 4 : 0);
        page.element("h2", "Terms");
        page.element(
                "p",
                meaning(explainer.base())
                        + (isRanked
                                ? " A term's importance is the standard deviation of its part on the training rows."
                                : ""));
        Map<String, Double> importances = new LinkedHashMap<>();
        entries.stream()
                .limit(isRanked ? MOST_RANKED : 0)
                .forEach(entry -> importances.put(entry.name(), entry.importance()));
        page.bars(importances);
        page.legend(
                parts.scores().subList(0, Math.min(parts.scores().size(), parts.drawn())),
                parts.scores().size());
        List<Page.Panel> singles = new ArrayList<>();
        List<Page.Panel> pairs = new ArrayList<>();
        int most = model.schema() instanceof Schema.Named ? MOST_SINGLE : MOST_UNNAMED;
        for (Explainer.Entry entry : entries) {
            boolean isPair = entry.term() instanceof Lattice lattice && lattice.down() != null;
            if (isPair ? pairs.size() < MOST_PAIRS : singles.size() < most) {
                (isPair ? pairs : singles)
                        .add(panel(
                                entry, rows == null ? explainer.values(entry) : explainer.values(entry, rows), parts));
            }
        }
        int drawn = singles.size() + pairs.size();
        page.panels(singles);
        if (!pairs.isEmpty()) {
            page.element("h2", "Pairs");
            page.element(
                    "p",
                    "A pair holds only what its two terms cannot. Its axes go by quantiles. Grey cells had no training rows.");
            page.panels(pairs);
        }
        if (drawn < entries.size()) {
            page.element("p", Text.format("%,d less important terms are not drawn.", entries.size() - drawn));
        }
    }

    private String meaning(double[] base) {
        String bands =
                model.isAdditive() && base.length == 1 ? " Bands and whiskers are approximate 95% intervals." : "";
        if (model.link() == Link.LOG) {
            return Text.format(
                    "The prediction is %s times one factor for each term%s.%s",
                    Canvas.number(Math.exp(base[0]), 4),
                    model.hasOffsets() ? ", for an exposure of 1 and an offset of 0" : "",
                    bands);
        }
        if (base.length > 1) {
            return "Each class has a score, which is the sum of one part for each term.";
        }
        String score = model.classes().isEmpty()
                ? (model.link() == Link.NONE ? "The prediction" : "The predicted log odds")
                : (model.link() == Link.NONE || model.decision().isCalibrated()
                                ? "The score of the class "
                                : "The log odds of the class ")
                        + model.classes().get(1);
        return Text.format(
                "%s: %s, plus one part for each term%s.%s",
                score, Canvas.number(base[0], 4), model.hasOffsets() ? " and the offset" : "", bands);
    }

    private static Page.Panel panel(Explainer.Entry entry, TermValues term, PartScale parts) {
        String importance = entry.importance() >= 0 ? "Importance " + Canvas.number(entry.importance(), 3) + ". " : "";
        if (term.scales().size() > 1) {
            HeatMap map = new HeatMap(term, parts);
            return new Page.Panel(entry.name(), importance + map.note(), map.svg());
        }
        if (Arrays.stream(term.scales().get(0).positions()).anyMatch(Double::isFinite)) {
            CurveFigure curve = new CurveFigure(term, parts);
            return new Page.Panel(entry.name(), importance + curve.note(), curve.svg());
        }
        BarFigure bars = new BarFigure(term, parts);
        return new Page.Panel(entry.name(), importance + bars.note(), bars.svg());
    }

    /** Ends the page with the terms, the columns and the settings, and writes it atomically. */
    public void save(List<ColumnSummary> columns, Path file) {
        if (model.layers().size() == 1) {
            addTerms();
        }
        page.element("h2", "Data and settings");
        if (!columns.isEmpty()) {
            page.foldingTable(
                    Text.format("%,d columns", columns.size()),
                    Stream.concat(
                                    Stream.of(List.of("column", "features", "use")),
                                    columns.stream()
                                            .limit(MOST_LISTED)
                                            .map(column -> List.of(
                                                    column.name(),
                                                    Text.format("%,d", column.features()),
                                                    column.use()
                                                            + (column.detail().isEmpty()
                                                                    ? ""
                                                                    : ", " + column.detail()))))
                            .toList(),
                    columns.size() <= MOST_RANKED);
        }
        page.definitions(model.provenance());
        SafeFiles.write(file, out -> out.write(page.finish().getBytes(StandardCharsets.UTF_8)));
    }
}
