package dev.surestep.models;

import dev.surestep.core.Report;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.tuning.PathPoint;
import dev.surestep.models.internal.tuning.ScoredPath;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/**
 * What a {@link Tuner} found.
 *
 * @param <M> the kind of model
 */
public final class Tuning<M extends Model> {
    private final ScoredPath result;
    private final M model;
    private final Table table;

    /**
     * How one strength did.
     *
     * @param strength the strength
     * @param mean the metric on the held-out rows
     * @param standardError its standard error, from the differences between the folds
     * @param reports how each fold's fit ended, with its certificate
     */
    public record Score(double strength, double mean, double standardError, List<Report> reports) {}

    Tuning(ScoredPath result, M model, Table table) {
        this.table = table;
        this.result = result;
        this.model = model;
    }

    /** Returns the model fitted to all rows at the best strength. */
    public M model() {
        return model;
    }

    /** Returns the best score; of equals, the one with the least loss on the held-out rows. */
    public Score best() {
        return score(result.best());
    }

    /** Returns the strongest penalty whose score is within one standard error of the best: simpler, and about as good. */
    public Score withinOneError() {
        return score(result.withinOneError());
    }

    /** Fits the same folds again at the best strength, for their out-of-fold predictions and for other metrics. */
    public CrossValidation crossValidate() {
        return new CrossValidation(result.atBest(table));
    }

    /** Returns what the scores measure. */
    public Metric metric() {
        return result.search().metric();
    }

    /** Returns the mean number of weights that are not zero, for each score of the {@link #path}. */
    public double[] nonzeros() {
        return result.path().stream().mapToDouble(PathPoint::nonzeros).toArray();
    }

    /** Returns every score, from the strongest penalty to the weakest. */
    public List<Score> path() {
        return result.path().stream().map(Tuning::score).toList();
    }

    /**
     * Draws the path as SVG, replacing the file atomically.
     *
     * @throws UncheckedIOException if the file cannot be written, or this Java has no fonts
     */
    public void saveFigure(Path file) {
        result.saveFigure(file);
    }

    private static Score score(PathPoint point) {
        return new Score(point.strength(), point.score(), point.standardError(), point.reports());
    }

    /** Returns one line, such as {@code l2 0.0002: log_loss 0.3245 +- 0.0021 over 5 folds}. */
    @Override
    public String toString() {
        return result.toString();
    }
}
