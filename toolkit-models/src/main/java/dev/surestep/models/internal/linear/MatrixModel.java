package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Curvature;
import java.util.Arrays;

/** A Hessian among some coordinates, kept as a symmetric matrix: a coordinate costs nothing that depends on the rows. */
final class MatrixModel implements Curvature.QuadraticModel {
    private final double[][] hessian;
    private final double[] timesStep;

    MatrixModel(double[][] lowerTriangle) {
        int size = lowerTriangle.length;
        hessian = new double[size][];
        for (int i = 0; i < size; i++) {
            hessian[i] = Arrays.copyOf(lowerTriangle[i], size);
            for (int j = i + 1; j < size; j++) {
                hessian[i][j] = lowerTriangle[j][i];
            }
        }
        timesStep = new double[size];
    }

    @Override
    public double diagonal(int coordinate) {
        return hessian[coordinate][coordinate];
    }

    @Override
    public double timesStep(int coordinate) {
        return timesStep[coordinate];
    }

    @Override
    public void move(int coordinate, double amount) {
        Vectors.add(timesStep, amount, hessian[coordinate]);
    }

    @Override
    public void times(int[] coordinates, double[] vector, double[] product) {
        Arrays.fill(product, 0);
        for (int j : coordinates) {
            Vectors.add(product, vector[j], hessian[j]);
        }
    }
}
