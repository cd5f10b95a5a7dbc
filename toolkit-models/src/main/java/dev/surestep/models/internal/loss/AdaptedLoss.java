package dev.surestep.models.internal.loss;

import dev.surestep.core.BadInputException;
import dev.surestep.models.CustomLoss;

/** A user's loss. With more than two classes it is summed over one output for each, against all the others. */
public record AdaptedLoss(CustomLoss custom, boolean classifies, int outputs) implements Loss {
    public AdaptedLoss {
        if (custom.link() == (classifies ? CustomLoss.Link.LOG : CustomLoss.Link.LOGIT)) {
            throw new BadInputException("the loss '" + custom.name() + "' has the link " + custom.link() + ", which a "
                    + (classifies ? "classifier" : "regressor") + " cannot use");
        }
    }

    /** The prefix keeps a saved model from being taken for one of a built-in loss. */
    @Override
    public String name() {
        return "custom:" + custom.name();
    }

    @Override
    public Loss forClasses(int classes) {
        return new AdaptedLoss(custom, classifies, classes > 2 ? classes : 1);
    }

    @Override
    public Link link() {
        return switch (custom.link()) {
            case IDENTITY -> Link.NONE;
            case LOG -> Link.LOG;
            case LOGIT -> outputs == 1 ? Link.LOGISTIC : Link.ONE_AGAINST_REST;
        };
    }

    private double label(double target, int output) {
        return classifies ? HingeLoss.sign(target, output, outputs) : target;
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double loss = 0;
        for (int c = 0; c < outputs; c++) {
            double score = scores[at + c];
            double label = label(target, c);
            double slope = custom.slope(score, label);
            slopes[at + c] = slope;
            // A point without a finite value and slope is one that no solver may accept.
            double value = custom.value(score, label);
            loss += Double.isFinite(value) && Double.isFinite(slope) ? value : Double.POSITIVE_INFINITY;
        }
        return loss;
    }

    @Override
    public void slopes(double[] scores, double target, double[] slopes) {
        for (int c = 0; c < outputs; c++) {
            slopes[c] = custom.slope(scores[c], label(target, c));
        }
    }

    /** Newton's direction descends only if no curvature is negative. */
    @Override
    public double curvature(double score, double slope, double target, int output) {
        double curvature = custom.curvature(score, label(target, output));
        return curvature > 0 && Double.isFinite(curvature) ? curvature : 0;
    }

    @Override
    public boolean isConvex() {
        return custom.isConvexAndNonNegative();
    }

    @Override
    public double maxCurvature() {
        return Double.POSITIVE_INFINITY;
    }

    /** Refuses a loss that contradicts itself on these targets, at scores around a typical one. */
    public void check(double[] targets, double centre) {
        CustomLossCheck.run(custom, classifies ? new double[] {-1, 1} : targets, centre);
    }
}
