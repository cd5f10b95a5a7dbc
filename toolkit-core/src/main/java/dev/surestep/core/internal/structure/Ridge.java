package dev.surestep.core.internal.structure;

import java.util.Arrays;

/**
 * The quadratic that each row's term includes: (l2/2)·‖w‖² + (pull/2)·‖x − centre‖².
 *
 * @param l2 the penalty on w, which is all of x but its last {@code exempt} entries
 * @param exempt the number of intercepts
 * @param pull the strength with which Catalyst draws x to the centre
 * @param centre empty when there is no pull
 */
public record Ridge(double l2, int exempt, double pull, double[] centre) {
    public static Ridge of(double l2, int exempt) {
        return new Ridge(l2, exempt, 0, new double[0]);
    }

    /** Returns the curvature that the ridge gives to w. */
    public double strength() {
        return l2 + pull;
    }

    /** Returns this ridge plus (morePull/2)·‖x − towards‖², up to a constant. */
    public Ridge pulled(double morePull, double[] towards) {
        double[] joint = towards.clone();
        for (int j = 0; j < centre.length; j++) {
            joint[j] += pull / (pull + morePull) * (centre[j] - towards[j]);
        }
        return new Ridge(l2, exempt, pull + morePull, joint);
    }

    /** Sets {@code gradient} to the gradient at x. */
    public void gradient(double[] x, double[] gradient) {
        int weights = x.length - exempt;
        for (int j = 0; j < weights; j++) {
            gradient[j] = l2 * x[j];
        }
        Arrays.fill(gradient, weights, x.length, 0);
        for (int j = 0; j < centre.length; j++) {
            gradient[j] += pull * (x[j] - centre[j]);
        }
    }

    /** Adds the gradient at {@code to}, less that at {@code from}, to {@code sum}. */
    public void addChange(double[] from, double[] to, double[] sum) {
        int weights = to.length - exempt;
        double strength = strength();
        for (int j = 0; j < weights; j++) {
            sum[j] += strength * (to[j] - from[j]);
        }
        for (int j = weights; j < to.length; j++) {
            sum[j] += pull * (to[j] - from[j]);
        }
    }
}
