package dev.surestep.models.internal.tuning;

import dev.surestep.core.Report;
import java.util.List;

/**
 * One strength, summed up over the folds.
 *
 * @param strength the strength
 * @param score the mean of the metric on the held-out folds
 * @param standardError the standard error of that mean
 * @param nonzeros the mean number of weights that are not zero
 * @param reports how each fold's fit ended
 */
public record PathPoint(double strength, double score, double standardError, double nonzeros, List<Report> reports) {}
