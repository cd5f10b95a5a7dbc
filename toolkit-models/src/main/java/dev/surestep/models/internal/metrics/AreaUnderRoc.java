package dev.surestep.models.internal.metrics;

/** The chance that a positive row outscores a negative one, with ties as half. */
record AreaUnderRoc() implements RankMeasure {
    @Override
    public double of(Ranked ranked) {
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
