package dev.surestep.models.internal.metrics;

/** The chance that a positive row outscores a negative one, with ties as half. */
record AreaUnderRoc() implements Measure {
    @Override
    public boolean rises() {
        return true;
    }

    @Override
    public boolean appliesTo(Readout readout) {
        return readout.classes() == 2;
    }

    @Override
    public boolean oftenTies() {
        return true;
    }

    @Override
    public double of(Predictions predictions) {
        Ranked ranked = predictions.ranked();
        int last = ranked.size() - 1;
        double wins = 0;
        for (int i = 0; i <= last; i++) {
            wins += (ranked.negatives(i) - ranked.negatives(i - 1))
                    * (ranked.positives(i) + ranked.positives(i - 1))
                    / 2;
        }
        return wins / (ranked.negatives(last) * ranked.positives(last));
    }
}
