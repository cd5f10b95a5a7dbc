package dev.surestep.models.internal.tuning;

import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import java.util.List;
import java.util.OptionalDouble;

/**
 * One strength, summed up over the folds.
 *
 * @param strength the strength
 * @param score the mean of the metric on the held-out folds
 * @param standardError the standard error of that mean
 * @param nonzeros the mean number of weights that are not zero
 * @param reports how each fold's fit ended
 */
public record PathPoint(double strength, double score, double standardError, double nonzeros, List<Report> reports) {
    public double passes() {
        return reports.stream().mapToDouble(Report::passes).sum();
    }

    /** Returns the largest proved gap among the folds, if the problem has a certificate. */
    public OptionalDouble relativeGap() {
        return reports.stream()
                .flatMapToDouble(report -> report.relativeGap().stream())
                .max();
    }

    /** Returns what ended the fits: the first reason that is no success, if there is one. */
    public Stop stop() {
        return reports.stream()
                .map(Report::stop)
                .filter(stop -> !stop.isSuccess())
                .findFirst()
                .orElse(reports.get(0).stop());
    }
}
