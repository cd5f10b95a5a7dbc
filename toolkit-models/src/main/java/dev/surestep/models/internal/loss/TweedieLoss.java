package dev.surestep.models.internal.loss;

import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;

/**
 * y^(2−p)/((1−p)(2−p)) − y·μ^(1−p)/(1−p) + μ^(2−p)/(2−p), for amounts that are often zero. Those terms cancel near a
 * fit, and for p near 1 or 2, so it is computed from log(μ/y).
 */
public record TweedieLoss(double power) implements Deviance {
    public TweedieLoss {
        Checks.between("the power of the tweedie loss (1 is poisson, and 2 is gamma)", power, 1, 2);
    }

    @Override
    public String name() {
        return "tweedie=" + Text.number(power);
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double up = 2 - power;
        double down = power - 1;
        double score = scores[at];
        if (target == 0) {
            slopes[at] = Math.exp(up * score);
            return slopes[at] / up;
        }
        double logTarget = Math.log(target);
        double size = Math.exp(up * logTarget);
        double rising = Math.expm1(up * (score - logTarget));
        double falling = Math.expm1(down * (logTarget - score));
        slopes[at] = size * (rising - falling);
        return size * Math.max(0, rising / up + falling / down);
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        double up = 2 - power;
        double down = power - 1;
        return target == 0 ? up * slope : up * Math.exp(up * score) + down * target * Math.exp(-down * score);
    }
}
