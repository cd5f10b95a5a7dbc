package dev.surestep.models.internal.loss;

/** max(0, 1 − y·z). With more than two classes it is summed over one output for each, against all the others. */
record HingeLoss(int outputs) implements KinkedLoss {
    @Override
    public String name() {
        return "hinge";
    }

    @Override
    public double kink(double target, int output) {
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
