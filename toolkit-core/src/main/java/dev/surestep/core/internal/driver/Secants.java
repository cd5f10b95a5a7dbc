package dev.surestep.core.internal.driver;

import dev.surestep.core.internal.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Steps with the changes in gradient across them, which stand for an inverse Hessian as they do in L-BFGS. */
public final class Secants {
    /** A step s, the change y in gradient across it, and sᵀy. */
    public record Pair(double[] step, double[] change, double product) {
        public Pair(double[] step, double[] change) {
            this(step, change, Vectors.dot(step, change));
        }
    }

    private final List<Pair> pairs = new ArrayList<>();
    private final int memory;

    /** Creates an empty list that keeps the newest {@code memory} pairs. */
    public Secants(int memory) {
        this.memory = memory;
    }

    public List<Pair> pairs() {
        return pairs;
    }

    /** Adds a pair, unless it shows no upward curvature; returns whether it did. */
    public boolean add(Pair pair) {
        if (!(pair.product > 0 && Double.isFinite(pair.product))) {
            return false;
        }
        pairs.add(pair);
        if (pairs.size() > memory) {
            pairs.remove(0);
        }
        return true;
    }

    /** Multiplies by the inverse Hessian in the two-loop recursion; {@code initial} stands for it where no pair does. */
    public double[] solve(double[] vector, UnaryOperator<double[]> initial) {
        double[] rest = vector.clone();
        double[] weights = new double[pairs.size()];
        for (int i = pairs.size() - 1; i >= 0; i--) {
            Pair pair = pairs.get(i);
            weights[i] = Vectors.dot(pair.step, rest) / pair.product;
            Vectors.add(rest, -weights[i], pair.change);
        }
        double[] solution = initial.apply(rest);
        for (int i = 0; i < pairs.size(); i++) {
            Pair pair = pairs.get(i);
            Vectors.add(solution, weights[i] - Vectors.dot(pair.change, solution) / pair.product, pair.step);
        }
        return solution;
    }

    public void saveOrRestore(State state, int dimension) {
        long count = state.count("pairs", pairs.size(), 0, memory);
        if (state.isRestoring()) {
            pairs.clear();
        }
        for (int i = 0; i < count; i++) {
            Pair pair = state.isRestoring() ? new Pair(new double[dimension], new double[dimension], 0) : pairs.get(i);
            double[] step = state.vector("step" + i, pair.step);
            double[] change = state.vector("change" + i, pair.change);
            if (state.isRestoring()) {
                add(new Pair(step, change));
            }
        }
    }
}
