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
        return target == (outputs == 1 ? 1 : output) ? 1 : -1;
    }

    @Override
    public double slopeBelow(double target, int output) {
        return Math.min(0, -kink(target, output));
    }

    @Override
    public double slopeAbove(double target, int output) {
        return Math.max(0, -kink(target, output));
    }
}
