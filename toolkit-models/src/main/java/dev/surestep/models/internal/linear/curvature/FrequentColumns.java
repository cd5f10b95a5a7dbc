package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Sorting;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Picks the columns for the dense block of a {@link BlockDiagonal}: the fullest, which overlap most. */
final class FrequentColumns {
    /** A column with less curvature than this many times l2 is held apart from the others by the ridge. */
    private static final double ABOVE_RIDGE = 30;

    /** The block pays only if its columns hold this share of the curvature. */
    private static final double LEAST_SHARE = 0.4;

    private FrequentColumns() {}

    /** Returns up to {@code most} columns, ascending, given the loss's {@code curvatureMoments}. */
    static int[] of(double[][] moments, IntToDoubleFunction l2, int most) {
        double[] fullness = new double[moments[0].length];
        double[] sorted = new double[fullness.length];
        int count = 0;
        for (int j = 0; j < fullness.length; j++) {
            if (moments[1][j] > ABOVE_RIDGE * l2.applyAsDouble(j)) {
                // The squared mean over the mean square is the share of rows that a column fills, whatever its unit.
                fullness[j] = moments[0][j] / moments[1][j] * moments[0][j];
                sorted[count++] = fullness[j];
            }
        }
        Arrays.sort(sorted, 0, count);
        double bar = count > most ? sorted[count - most - 1] : 0;
        int[] chosen = IntStream.range(0, fullness.length)
                .filter(j -> fullness[j] > bar)
                .toArray();
        double held = Arrays.stream(chosen).mapToDouble(j -> moments[1][j]).sum();

        return held < LEAST_SHARE * Vectors.sum(moments[1]) ? new int[0] : chosen;
    }

    /** Like {@link #of} for centred columns that all rows fill: those whose curvature lies furthest above their ridge. */
    static int[] stiffest(double[][] moments, IntToDoubleFunction l2, int most) {
        int[] stiff = IntStream.range(0, moments[1].length)
                .filter(j -> moments[1][j] > l2.applyAsDouble(j))
                .toArray();
        return Arrays.stream(Sorting.by(stiff, j -> l2.applyAsDouble(j) / moments[1][j]))
                .limit(most)
                .sorted()
                .toArray();
    }
}
