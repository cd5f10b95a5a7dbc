package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.State;
import java.util.ArrayList;
import java.util.List;

/** L-BFGS on top of an inverse Hessian: the latest steps correct what drawn rows or an older point got wrong. */
final class Lbfgs {
    private static final int MEMORY = 10;

    private final List<double[]> steps = new ArrayList<>();
    private final List<double[]> changes = new ArrayList<>();

    void learn(double[] step, double[] gradientChange) {
        if (Vectors.dot(step, gradientChange) > 0) {
            if (steps.size() == MEMORY) {
                steps.remove(0);
                changes.remove(0);
            }
            steps.add(step);
            changes.add(gradientChange);
        }
    }

    void forget() {
        steps.clear();
        changes.clear();
    }

    /** Returns the step, by the two-loop recursion. */
    double[] step(Inverse inverse, double[] gradient) {
        int count = steps.size();
        double[] rest = gradient.clone();
        double[] bends = new double[count];
        double[] shares = new double[count];
        for (int i = count - 1; i >= 0; i--) {
            bends[i] = Vectors.dot(steps.get(i), changes.get(i));
            shares[i] = Vectors.dot(steps.get(i), rest) / bends[i];
            Vectors.add(rest, -shares[i], changes.get(i));
        }
        double[] step = inverse.solve(rest);
        if (!inverse.isComplete() && count > 0) {
            double[] latest = changes.get(count - 1);
            Vectors.scale(step, bends[count - 1] / Vectors.dot(latest, inverse.solve(latest)));
        }
        for (int i = 0; i < count; i++) {
            Vectors.add(step, shares[i] - Vectors.dot(changes.get(i), step) / bends[i], steps.get(i));
        }
        Vectors.scale(step, -1);
        return step;
    }

    void exchange(State state, int dimension) {
        int count = (int) state.count("pairs", steps.size(), 0, MEMORY);
        for (int i = 0; i < count; i++) {
            if (i == steps.size()) {
                steps.add(new double[dimension]);
                changes.add(new double[dimension]);
            }
            steps.set(i, state.vector("step." + i, steps.get(i)));
            changes.set(i, state.vector("change." + i, changes.get(i)));
        }
    }
}
