package dev.surestep.cli;

import dev.surestep.core.Audit;
import dev.surestep.core.Report;
import dev.surestep.models.Assessment;
import dev.surestep.models.Classifier;
import dev.surestep.models.Confusion;
import dev.surestep.models.Dataset;
import dev.surestep.models.Evaluation;
import dev.surestep.models.Metric;
import dev.surestep.models.Model;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The JSON keys of reports and evaluations, which scripts rely on. */
final class Results {
    private Results() {}

    static Map<String, Object> of(Report report) {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("solver", report.solver());
        keys.put("stop", report.stop());
        keys.put("reason", report.reason());
        keys.put("objective", report.objective());
        keys.put("relative_gap", report.relativeGap());
        keys.put("passes", report.passes());
        keys.put("iterations", report.iterations());
        keys.put("fit_seconds", report.seconds());
        report.audit().ifPresent(audit -> keys.put("audit", of(audit)));
        return keys;
    }

    static Map<String, Object> ofTraining(TrainingInputOptions.Read read, Model model) {
        Map<String, Object> keys = ofTraining(read, model.report());
        if (model instanceof Classifier classifier
                && (classifier.isCalibrated() || classifier.threshold().isPresent())) {
            keys.putAll(ofDecision(model));
        }
        return keys;
    }

    static Map<String, Object> ofTraining(TrainingInputOptions.Read read, Report report) {
        Dataset data = read.data();
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("rows", data.rows());
        keys.put("features", data.features());
        keys.putAll(of(report));
        keys.put("read_seconds", read.seconds());
        keys.put("skipped_rows", read.unlabelled());
        keys.put("bad_rows", read.bad());
        keys.put("columns", ColumnLines.keys(data.columns()));
        return keys;
    }

    static Map<String, Object> ofDecision(Model model) {
        if (!(model instanceof Classifier classifier)) {
            return Map.of();
        }
        return classifier.classes().size() > 2
                ? Json.object("calibrated", classifier.isCalibrated())
                : Json.object(
                        "positive",
                        classifier.positiveClass().orElseThrow(),
                        "threshold",
                        classifier.threshold(),
                        "calibrated",
                        classifier.isCalibrated());
    }

    static Map<String, Object> of(Evaluation evaluation) {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("rows", evaluation.rows());
        evaluation
                .metrics()
                .forEach((metric, value) -> keys.put(metric == Metric.F1 ? "f1_score" : metric.toString(), value));
        // A metric that these rows leave undefined keeps its key.
        keys.putIfAbsent("loss", Double.NaN);
        keys.putIfAbsent("deviance_explained", Double.NaN);
        keys.putIfAbsent(evaluation.metrics().containsKey(Metric.RMSE) ? "r2" : "log_loss", Double.NaN);
        if (evaluation.metrics().containsKey(Metric.ACCURACY)) {
            keys.putIfAbsent("auc", Double.NaN);
        }
        return keys;
    }

    static Map<String, Object> of(Assessment test) {
        Map<String, Object> keys = of(test.evaluation());
        Confusion confusion = test.confusion().orElse(null);
        if (confusion != null && confusion.classes().size() == 2) {
            Stream.of("average_precision", "brier", "ks").forEach(key -> keys.putIfAbsent(key, Double.NaN));
        }
        if (!test.deciles().isEmpty()) {
            keys.put(
                    confusion == null ? "deciles" : "calibration",
                    test.deciles().stream()
                            .map(bin -> Json.object(
                                    "rows", bin.rows(), "predicted", bin.predicted(), "observed", bin.observed()))
                            .toList());
        }
        if (confusion != null) {
            keys.put("classes", confusion.classes());
            keys.put(
                    "confusion",
                    Arrays.stream(confusion.matrix()).map(Results::counts).toList());
            keys.put(
                    "precision",
                    confusion.classes().stream().map(confusion::precision).toList());
            keys.put(
                    "recall",
                    confusion.classes().stream().map(confusion::recall).toList());
            keys.put("f1", confusion.classes().stream().map(confusion::f1).toList());
        }
        return keys;
    }

    /** Counts are whole numbers, unless the rows have weights. */
    private static List<Object> counts(double[] row) {
        return Arrays.stream(row)
                .<Object>mapToObj(count -> count == (long) count ? (Object) (long) count : count)
                .toList();
    }

    private static Map<String, Object> of(Audit audit) {
        Map<String, Object> variance = new LinkedHashMap<>();
        variance.put("checked", audit.values().checked());
        variance.put("ratio", audit.varianceRatio());
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("gradient", of(audit.gradient()));
        keys.put("values", of(audit.values()));
        keys.put("variance", variance);
        return keys;
    }

    private static Map<String, Object> of(Audit.Condition condition) {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("checked", condition.checked());
        keys.put("held", condition.held());
        keys.put("promised", condition.promised());
        return keys;
    }
}
