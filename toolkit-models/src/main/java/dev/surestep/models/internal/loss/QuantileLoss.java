package dev.surestep.models.internal.loss;

import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;

/** The pinball loss, max(τ·(y − z), (1 − τ)·(z − y)), whose minimiser has the share τ of the labels below it. */
public record QuantileLoss(double level) implements KinkedLoss {
    public QuantileLoss {
        Checks.between("the level of the quantile loss", level, 0, 1);
    }

    @Override
    public String name() {
        return "quantile=" + Text.number(level);
    }

    @Override
    public double kink(double target, int output) {
        return target;
    }

    @Override
    public double slopeBelow(double target, int output) {
        return -level;
    }

    @Override
    public double slopeAbove(double target, int output) {
        return 1 - level;
    }
}
