package dev.surestep.models.internal.tuning;

import dev.surestep.core.Report;
import java.util.List;

/**
 * One strength, summed up over the folds.
 *
 * @param strength the strength
 * @param score the metric on the held-out rows
 * @param standardError its standard error
 * @param loss the loss on those rows, which breaks ties; 0 under a metric that has none
 * @param nonzeros the mean number of weights that are not zero
 * @param reports how each fold's fit ended
 */
public record PathPoint(
        double strength, double score, double standardError, double loss, double nonzeros, List<Report> reports) {}
