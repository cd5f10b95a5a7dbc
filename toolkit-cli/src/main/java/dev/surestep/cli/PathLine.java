package dev.surestep.cli;

import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import dev.surestep.models.Tuning;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** One strength of a tuned path, with its folds' fits summed up. */
record PathLine(Tuning.Score score, double nonzeros) {
    static List<PathLine> of(Tuning<?> tuning) {
        List<Tuning.Score> path = tuning.path();
        double[] nonzeros = tuning.nonzeros();
        return IntStream.range(0, nonzeros.length)
                .mapToObj(i -> new PathLine(path.get(i), nonzeros[i]))
                .toList();
    }

    double passes() {
        return score.reports().stream().mapToDouble(Report::passes).sum();
    }

    /** Returns the largest proved gap among the folds, if the problem has a certificate. */
    OptionalDouble relativeGap() {
        return score.reports().stream()
                .flatMapToDouble(report -> report.relativeGap().stream())
                .max();
    }

    /** Returns what ended the fits: the first reason that is no success, if there is one. */
    Stop stop() {
        return score.reports().stream()
                .map(Report::stop)
                .filter(stop -> !stop.isSuccess())
                .findFirst()
                .orElse(score.reports().get(0).stop());
    }
}
