package dev.surestep.models.internal.metrics;

/** A metric of two classes that depends on the order of the scores alone, and of which more is better. */
interface RankMeasure extends Measure {
    double of(Ranked ranked);

    @Override
    default double of(Predictions predictions) {
        return of(predictions.ranked());
    }

    @Override
    default boolean rises() {
        return true;
    }

    @Override
    default boolean appliesTo(Readout readout) {
        return readout.classes() == 2;
    }

    @Override
    default boolean oftenTies() {
        return true;
    }
}
