package dev.surestep.models.internal.additive;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.Components;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.task.Additive;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * One term's share of the final problem. Each array has an entry for each of its columns, and the start one for each output too.
 *
 * @param components its columns
 * @param variances the prior variance of each; infinite where a block has it
 * @param precision the inverse of the prior covariance among its first columns; empty for none
 * @param bounded how many of its first columns have coefficients that must not be negative
 * @param start the coefficients to start from
 */
record Part(Components components, double[] variances, double[][] precision, int bounded, double[] start) {
    /** An increment's own share of its variance, which keeps the covariance of a very smooth curve invertible. */
    private static final double JITTER = 1e-3;

    /** A monotone pair has this many ramps along an axis at the most. */
    private static final int RAMPS = 7;

    static Part of(Effect effect, Draft draft, Additive wishes) {
        int[] directions =
                effect.variables().stream().mapToInt(wishes::direction).toArray();
        if (Arrays.stream(directions).allMatch(direction -> direction == 0)) {
            return new Part(
                    effect.components(),
                    Draft.variances(effect.groups),
                    new double[0][],
                    0,
                    draft.coefficients(effect.groups));
        }
        return effect.isPair() ? monotonePair(effect, directions, draft) : monotoneCurve(effect, directions[0]);
    }

    /** Writes a curve in its increments, under the prior that was chosen for it. So a bound that is not met changes nothing. */
    private static Part monotoneCurve(Effect curve, int direction) {
        Margin margin = curve.margins.get(0);
        int steps = margin.axis.knots() - 1;
        List<double[]> vectors = new ArrayList<>();
        IntStream.range(0, steps).forEach(step -> vectors.add(margin.centred(knot -> knot > step ? direction : 0)));
        double[] variances = new double[steps + (margin.hasGaps() ? 1 : 0)];
        double[] start = new double[variances.length];
        Arrays.fill(variances, Double.POSITIVE_INFINITY);
        double[][] covariance = new double[steps][];
        Arrays.setAll(covariance, i -> new double[i + 1]);
        for (Group group : curve.groups) {
            if (group.kind == Group.Kind.LEVELS) {
                vectors.add(curve.across[group.offset]);
                variances[steps] = group.variance.value;
                start[steps] = group.coefficients[0];
                continue;
            }
            double[] own = group.variances();
            for (int k = 0; k < own.length; k++) {
                double[] vector = curve.across[group.offset + k];
                for (int i = 0; i < steps; i++) {
                    start[i] += direction * group.coefficients[k] * (vector[i + 1] - vector[i]);
                    for (int j = 0; j <= i; j++) {
                        covariance[i][j] += own[k] * (vector[i + 1] - vector[i]) * (vector[j + 1] - vector[j]);
                    }
                }
            }
        }
        for (int i = 0; i < steps; i++) {
            start[i] = Math.max(0, start[i]);
            covariance[i][i] += JITTER * covariance[i][i] + 1e-12 * curve.variance();
        }
        double[][] root = Cholesky.of(covariance, false).inverseRoot();
        double[][] precision = new double[steps][steps];
        for (int i = 0; i < steps; i++) {
            for (int j = 0; j < steps; j++) {
                precision[i][j] = Vectors.dot(root[i], root[j]);
            }
        }
        return new Part(
                Components.of(curve.down, vectors.toArray(double[][]::new), RowPicker.range(vectors.size())),
                variances,
                precision,
                steps,
                start);
    }

    /**
     * Makes a pair of products that are each monotone. Beside a free column, those are ramps times functions that are never negative.
     * Two monotone columns have the products A·B and −(1 − A)·(1 − B) of their ramps.
     */
    private static Part monotonePair(Effect pair, int[] directions, Draft draft) {
        List<List<double[]>> vectors = new ArrayList<>();
        boolean both = directions[0] != 0 && directions[1] != 0;
        for (int side = 0; side < 2; side++) {
            Margin margin = pair.margins.get(side);
            List<double[]> own = directions[side] == 0 ? bumps(margin) : ramps(margin, directions[side]);
            double sign = side == 0 ? 1 : -1;
            for (int k = own.size() - 1; directions[side] != 0 && k >= 0; k--) {
                double[] ramp = own.get(k);
                if (both) {
                    own.add(Arrays.stream(ramp).map(value -> sign * (value - 1)).toArray());
                } else {
                    own.set(k, margin.centred(knot -> ramp[knot]));
                }
            }
            vectors.add(own);
        }
        int down = vectors.get(0).size();
        int across = vectors.get(1).size();
        int[] cells = IntStream.range(0, down * across)
                .filter(cell -> !both || (cell / across < down / 2) == (cell % across < across / 2))
                .toArray();
        // A slope that varies cannot be negative anywhere, so the pair must be able to carry some of its curves too.
        double[] variances = new double[cells.length];
        Arrays.fill(variances, pair.variance() * 4);
        return new Part(
                Components.of(
                        vectors.get(0).toArray(double[][]::new), vectors.get(1).toArray(double[][]::new), cells),
                variances,
                new double[0][],
                cells.length,
                new double[cells.length * draft.outputs]);
    }

    /** Returns functions that rise from 0 to 1 in a direction, one after the other. A row without a value gets their mean. */
    private static List<double[]> ramps(Margin margin, int direction) {
        int steps = margin.axis.knots() - 1;
        int count = Math.max(1, Math.min(RAMPS, steps));
        List<double[]> ramps = new ArrayList<>();
        for (int r = 0; r < count; r++) {
            int from = r * steps / count;
            double length = Math.max(1, (r + 1) * steps / count - from);
            IntToDoubleFunction ramp =
                    knot -> 0.5 + direction * (Math.max(0, Math.min(1, (knot - from) / length)) - 0.5);
            double mean = ramp.applyAsDouble(0) - margin.centred(ramp)[0];
            ramps.add(IntStream.range(0, margin.axis.slots())
                    .mapToDouble(slot -> slot <= steps ? ramp.applyAsDouble(slot) : Math.max(0, Math.min(1, mean)))
                    .toArray());
        }
        return ramps;
    }

    /** Returns functions that are never negative and sum to 1. */
    private static List<double[]> bumps(Margin margin) {
        int knots = margin.axis.knots();
        List<double[]> bumps = new ArrayList<>();
        if (margin.axis.isOrdered()) {
            double[] before = IntStream.range(0, margin.axis.slots())
                    .mapToDouble(slot -> 1)
                    .toArray();
            for (double[] ramp : ramps(margin, 1)) {
                bumps.add(Vectors.minus(before, ramp));
                before = ramp;
            }
            bumps.add(before);
            bumps.forEach(bump ->
                    Arrays.setAll(bump, slot -> slot < knots || !margin.hasGaps() ? Math.max(0, bump[slot]) : 0));
        }
        for (int level = margin.axis.isOrdered() ? knots : 0; level < knots + (margin.hasGaps() ? 1 : 0); level++) {
            double[] indicator = new double[margin.axis.slots()];
            indicator[level] = 1;
            bumps.add(indicator);
        }
        return bumps;
    }
}
