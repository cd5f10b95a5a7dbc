package dev.surestep.models.internal.matrix;

import java.util.Arrays;

/** Lower triangles of symmetric matrices, packed row after row into one array. */
public final class Triangles {
    private Triangles() {}

    /** Returns the place of an entry. */
    public static int at(int row, int column) {
        return (int) ((long) row * (row + 1) / 2 + column);
    }

    public static double[][] rows(double[] triangle) {
        double[][] lower = new double[(int) Math.sqrt(2.0 * triangle.length)][];
        for (int i = 0; i < lower.length; i++) {
            lower[i] = Arrays.copyOfRange(triangle, at(i, 0), at(i + 1, 0));
        }
        return lower;
    }

    /** Returns the triangle among some ascending rows. */
    public static double[] among(double[] triangle, int[] kept) {
        double[] part = new double[at(kept.length, 0)];
        for (int i = 0, next = 0; i < kept.length; i++) {
            for (int j = 0, start = at(kept[i], 0); j <= i; j++) {
                part[next++] = triangle[start + kept[j]];
            }
        }
        return part;
    }

    /** Returns for each column of a matrix its place among the chosen ones, or −1. */
    static int[] places(int[] chosen, int width) {
        int[] placeOf = new int[width];
        Arrays.fill(placeOf, -1);
        for (int place = 0; place < chosen.length; place++) {
            placeOf[chosen[place]] = place;
        }
        return placeOf;
    }

    /** Adds a multiple of a sparse vector to one row. */
    static void addToRow(double[] triangle, int row, double factor, int[] places, double[] values, int length) {
        for (int e = 0, start = at(row, 0); e < length; e++) {
            triangle[start + places[e]] += factor * values[e];
        }
    }
}
