package dev.surestep.models.internal.inference;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.task.Task;

/**
 * Newton's method from a trained point to the optimum. A relative gap of 1e-6 on a million rows can leave an estimate a
 * whole standard error off, which is too much for a test.
 */
final class FinalSteps {
    private static final int MOST_STEPS = 40;
    private static final int MOST_HALVINGS = 10;
    /** Steps end when they promise less than this share of the objective, which leaves about ten digits of an estimate. */
    private static final double LEAST_GAIN = 1e-22;
    /** Below this share the point counts as the optimum, and the Hessian is not worked out again. */
    private static final double SMALL_GAIN = 1e-10;
    /** An old Hessian serves as long as each step cuts the promised gain to this share. */
    private static final double FAST = 0.01;
    /** The share by which rounding may raise the objective in a good step. */
    private static final double ROUNDING = 1e-13;

    private final Task task;
    private final Design design;
    private final int[] free;
    private double[] point;
    private Derivatives here;
    private WideCholesky hessian;

    /** Starts at a point, of which only the {@code free} coefficients move. */
    FinalSteps(Task task, Design design, int[] free, double[] start) {
        this.task = task;
        this.design = design;
        this.free = free;
        point = start;
        here = new Derivatives(task, design, start);
        hessian = new WideCholesky(here.hessian(), start.length, free);
    }

    /** Takes the steps, and returns whether they found the optimum. */
    boolean run() {
        double lastGain = Double.POSITIVE_INFINITY;
        for (int steps = 0; steps < MOST_STEPS && gain() > LEAST_GAIN * here.value(); steps++) {
            if (gain() > FAST * lastGain) {
                if (isOptimal()) {
                    break;
                }
                hessian = new WideCholesky(here.hessian(), point.length, free);
            }
            lastGain = gain();
            if (!descend()) {
                break;
            }
        }
        return isOptimal();
    }

    private boolean isOptimal() {
        return gain() <= SMALL_GAIN * here.value();
    }

    /** Returns the Newton decrement gᵀ·H⁻¹·g. */
    private double gain() {
        return Vectors.dot(hessian.solve(here.gradient), here.gradient.rounded());
    }

    private boolean descend() {
        double[] step = hessian.solve(here.gradient);
        for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
            double[] trial = Vectors.minus(point, step);
            Derivatives there = new Derivatives(task, design, trial);
            if (there.value() <= (1 + ROUNDING) * here.value()) {
                point = trial;
                here = there;
                return true;
            }
            Vectors.scale(step, 0.5);
        }
        return false;
    }

    double[] point() {
        return point;
    }

    Derivatives derivatives() {
        return here;
    }

    /** Returns Fisher's information at the point. */
    WideCholesky information() {
        return task.loss().isQuadratic() ? hessian : new WideCholesky(here.information(), point.length, free);
    }
}
