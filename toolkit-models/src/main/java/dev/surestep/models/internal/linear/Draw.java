package dev.surestep.models.internal.linear;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Rows drawn to estimate a block of the Hessian. A row is taken with a probability in proportion to its curvature times
 * its leverage, capped at 1, and its curvature is divided by that probability (Xu and others 2016, "Sub-sampled Newton methods with
 * non-uniform sampling").
 *
 * @param positions the rows' places in their sample, ascending
 * @param curvatures what each counts for
 * @param looseness by how much a row counts for more than itself, in the mean over what they count for
 */
public record Draw(int[] positions, double[] curvatures, double looseness) {
    private static final int MOST_ROUNDS = 4;

    /**
     * Draws by systematic sampling.
     *
     * @param leverages null if all are alike
     * @param offset a random number from [0, 1), the only one that is needed
     */
    static Draw of(double[] curvatures, double @Nullable [] leverages, double wanted, double offset) {
        double[] sizes = curvatures;
        if (leverages != null) {
            sizes = new double[curvatures.length];
            for (int i = 0; i < sizes.length; i++) {
                sizes[i] = curvatures[i] * leverages[i];
            }
        }
        double perUnit = perUnit(sizes, wanted);
        int[] positions = new int[(int) Math.min(sizes.length, wanted + 2)];
        double[] counted = new double[positions.length];
        int count = 0;
        double due = offset;
        double total = 0;
        double stretched = 0;
        for (int i = 0; i < sizes.length && count < positions.length; i++) {
            double chance = sizes[i] > 0 ? sizes[i] * perUnit : 0;
            due += chance < 1 ? chance : 1;
            if (due >= 1) {
                due--;
                positions[count] = i;
                double stretch = chance < 1 ? 1 / chance : 1;
                counted[count] = stretch * curvatures[i];
                total += counted[count];
                stretched += stretch * counted[count++];
            }
        }
        return new Draw(
                Arrays.copyOf(positions, count), Arrays.copyOf(counted, count), total > 0 ? stretched / total : 1);
    }

    /** Returns the probability for a size of 1. Rows that are certain must not use up the places of the others. */
    private static double perUnit(double[] sizes, double wanted) {
        double perUnit = 0;
        for (int round = 0; round < MOST_ROUNDS && Double.isFinite(perUnit); round++) {
            double uncertain = 0;
            int certain = 0;
            for (double size : sizes) {
                if (size * perUnit < 1) {
                    uncertain += size;
                } else {
                    certain++;
                }
            }
            if (certain + uncertain * perUnit >= Math.min(wanted, sizes.length) / 2) {
                break;
            }
            perUnit = (wanted - certain) / uncertain;
        }
        return perUnit;
    }

    public int size() {
        return positions.length;
    }
}
