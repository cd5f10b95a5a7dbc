package dev.surestep.models;

/**
 * A loss of your own: a smooth function of a row's score and label. Give it to {@link Trainer#regressor} or {@link
 * Trainer#classifier}. Many threads call it at once.
 *
 * <p>A regressor's label is the row's number. A classifier's label is 1 for the positive class and −1 for the other;
 * with three or more classes each has a score, and is fitted against the rest.
 *
 * <p>A saved model keeps the loss's name and link, so it predicts without your class.
 */
public interface CustomLoss {
    /** How a score becomes a prediction. Later releases may add links. */
    enum Link {
        /** A regressor predicts the score. A classifier predicts by its sign, and gives no probabilities. */
        IDENTITY,
        /** A regressor predicts exp(score), and can take exposures. */
        LOG,
        /** A classifier's score is the log odds of its class, so it gives probabilities. */
        LOGIT
    }

    /** Returns what stands for this loss in provenance and checkpoints, so it should give the settings too. */
    String name();

    /** Returns the loss. It may be infinite or NaN where it overflows, which makes the solver take a shorter step. */
    double value(double score, double label);

    /** Returns the first derivative of the loss by the score. */
    double slope(double score, double label);

    /** Returns the second derivative of the loss by the score. */
    double curvature(double score, double label);

    /**
     * Promises that the loss is convex in the score and never negative. Only then does a fit get a certificate. The
     * default is false.
     */
    default boolean isConvexAndNonNegative() {
        return false;
    }

    /** Returns how a score becomes a prediction. The default is the identity. */
    default Link link() {
        return Link.IDENTITY;
    }
}
