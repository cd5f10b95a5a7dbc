package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.tuning.ScoredPath;
import dev.surestep.models.internal.tuning.Search;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Picks the strength of a penalty by stratified cross-validation along a warm-started path, and refits on all rows. A
 * tuner is immutable: each {@code with} method returns a new one.
 *
 * <pre>{@code
 * Classifier model = Tuner.of(Trainer.logistic()).withMetric(Metric.AUC).fit(data).model();
 * }</pre>
 *
 * <p>The trainer's solver does every fit, and its seed deals the folds. Row and class weights count in the scores too.
 *
 * @param <M> the kind of model
 */
public final class Tuner<M extends Model> {
    private final Trainer<M> trainer;
    private final Search search;
    private final DoubleConsumer listener;

    private Tuner(Trainer<M> trainer, Search search, DoubleConsumer listener) {
        this.trainer = trainer;
        this.search = search;
        this.listener = listener;
    }

    /** Returns a tuner for the L2 strength of a trainer, which must not have set that itself. */
    public static <M extends Model> Tuner<M> of(Trainer<M> trainer) {
        return new Tuner<>(trainer, Search.standard(trainer.recipe), share -> {});
    }

    /**
     * Splits each strength s into l1 = s · ratio and l2 = s · (1 − ratio): 0, the default, tunes L2, 1 tunes L1, and
     * what lies between an elastic net. At 0 and 1 the other penalty stays as the trainer has it.
     */
    public Tuner<M> withL1Ratio(double ratio) {
        return with(ratio, search.points(), search.strengths(), search.folds(), search.metric());
    }

    /**
     * Sets the number of strengths, whose range is worked out from the data. By default there are up to 20, and the path ends once
     * the score has clearly turned.
     */
    public Tuner<M> withPoints(int points) {
        return with(search.l1Ratio(), points, List.of(), search.folds(), search.metric());
    }

    /** Sets the strengths to try, in place of those worked out from the data. */
    public Tuner<M> withStrengths(double... strengths) {
        if (strengths.length == 0) {
            throw new BadInputException("a path needs at least one strength");
        }
        return with(
                search.l1Ratio(),
                search.points(),
                Arrays.stream(strengths).boxed().toList(),
                search.folds(),
                search.metric());
    }

    /** Sets the number of folds. The default is 5. */
    public Tuner<M> withFolds(int folds) {
        return with(search.l1Ratio(), search.points(), search.strengths(), folds, search.metric());
    }

    /**
     * Sets what to score by. For classes the default is the log loss, or the accuracy if there are no probabilities. For
     * numbers it is the RMSE under the squared and absolute losses, and otherwise the loss itself.
     */
    public Tuner<M> withMetric(Metric metric) {
        return with(search.l1Ratio(), search.points(), search.strengths(), search.folds(), metric);
    }

    /** Sets a listener that is told now and then, in the calling thread, what share of the folds' fits is done. */
    public Tuner<M> withListener(DoubleConsumer listener) {
        return new Tuner<>(trainer, search, listener);
    }

    /**
     * Scores the path and refits at its best point.
     *
     * @throws BadInputException if the data or the settings do not suit each other, as when a class has fewer rows than
     *     there are folds
     * @throws java.util.concurrent.CancellationException if the thread is interrupted before the refit
     */
    public Tuning<M> fit(Dataset data) {
        ScoredPath result = ScoredPath.run(search, data.table, listener);
        return new Tuning<>(result, trainer.wrap.apply(result.model()), data.table);
    }

    private Tuner<M> with(double l1Ratio, @Nullable Integer points, List<Double> strengths, int folds, Metric metric) {
        return new Tuner<>(trainer, new Search(search.recipe(), l1Ratio, points, strengths, folds, metric), listener);
    }
}
