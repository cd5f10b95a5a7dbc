package dev.surestep.models.internal.loss;

/** max(0, 1 − y·z). With more than two classes it is summed over one output for each, against all the others. */
record HingeLoss(int outputs) implements KinkedLoss {
    @Override
    public String name() {
        return "hinge";
    }

    @Override
    public boolean classifies() {
        return true;
    }

    @Override
    public Loss forClasses(int classes) {
        return new HingeLoss(classes == 2 ? 1 : classes);
    }

    @Override
    public double kink(double target, int output) {
        return sign(target, output, outputs);
    }

    /** Returns 1 if a row belongs to the class that an output speaks for, and otherwise −1. */
    static double sign(double target, int output, int outputs) {
        return outputs == 1 ? 2 * target - 1 : target == output ? 1 : -1;
    }

    @Override
    public double slopeBelow(double target, int output) {
        return (-1 - kink(target, output)) / 2;
    }

    @Override
    public double slopeAbove(double target, int output) {
        return (1 - kink(target, output)) / 2;
    }
}
