package dev.surestep.models.internal.metrics;

import dev.surestep.models.internal.loss.Link;

/**
 * For counts and amounts: twice the area between the diagonal and the Lorenz curve, which is the share of the outcomes against that of
 * the exposure, from the lowest predicted rate up. It is 0 for a model that cannot rank.
 */
record Gini() implements Measure {
    @Override
    public boolean rises() {
        return true;
    }

    @Override
    public boolean oftenTies() {
        return true;
    }

    @Override
    public boolean appliesTo(Readout readout) {
        return readout.link() == Link.LOG;
    }

    @Override
    public double of(Predictions predictions) {
        double area = 0;
        double outcomes = 0;
        double exposure = 0;
        for (Deciles.Bin bin : Deciles.of(predictions, 100_000)) {
            area += bin.size() * (2 * outcomes + bin.weight() * bin.observed());
            outcomes += bin.weight() * bin.observed();
            exposure += bin.size();
        }
        return 1 - area / exposure / outcomes;
    }
}
