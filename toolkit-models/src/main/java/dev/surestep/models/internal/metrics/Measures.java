package dev.surestep.models.internal.metrics;

import dev.surestep.models.Metric;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The catalogue of metrics. */
public final class Measures {
    private Measures() {}

    public static Measure of(Metric metric) {
        return switch (metric) {
            case ACCURACY -> new Accuracy();
            case LOG_LOSS -> new LogLoss();
            case AUC -> new AreaUnderRoc();
            case RMSE -> new RootMeanSquaredError();
            case R2 -> new ExplainedVariance();
            case MAE -> new MeanAbsoluteError();
            case LOSS -> new OwnLoss();
            case DEVIANCE_EXPLAINED -> new ExplainedDeviance();
            case AVERAGE_PRECISION -> new AveragePrecision();
            case BRIER -> new BrierScore();
            case KS -> new KolmogorovSmirnov();
            case F1 -> new FScore();
            case GINI -> new Gini();
        };
    }

    /** Tells whether a summary of one line names a metric. */
    public static boolean isBrief(Metric metric) {
        return metric.compareTo(Metric.LOSS) <= 0;
    }

    public static List<Metric> applyingTo(Readout readout) {
        return Arrays.stream(Metric.values())
                .filter(metric -> of(metric).appliesTo(readout))
                .toList();
    }

    /** Returns every metric that is defined for some predictions. */
    public static Map<Metric, Double> all(Predictions predictions) {
        Map<Metric, Double> values = new TreeMap<>();
        applyingTo(predictions.readout())
                .forEach(metric -> values.put(metric, of(metric).of(predictions)));
        values.values().removeIf(value -> Double.isNaN(value));
        return values;
    }
}
