package dev.surestep.core.internal.structure;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;

/** Second derivatives of an objective. */
public interface Curvature {
    /** Returns the smallest sample on which curvature is worth estimating. */
    long firstSampleSize();

    /**
     * Evaluates the value and gradient, at the cost of {@link Objective#gradient}. On a part of the rows the objective
     * may regularise itself more, and on all rows it may leave out the variances.
     */
    Expansion expand(double[] x, Sample sample);

    /** The objective around one point, on one sample. */
    interface Expansion {
        Estimate estimate();

        /**
         * Estimates the Hessian, with rows drawn by {@code seed}, and inverts it.
         *
         * @param iterations those of the run so far; the more it has needed, the more is spent here
         * @param thoroughness multiplies the usual number of rows
         */
        Preconditioner preconditioner(long iterations, double thoroughness, long seed, Meter meter);

        /** Returns the most coordinates that {@link #hessian} takes. */
        int maxCoordinates();

        /** Estimates the Hessian among the given coordinates, which ascend, from {@code thoroughness} times the usual rows. */
        QuadraticModel hessian(int[] coordinates, double thoroughness, long seed, Meter meter);
    }

    /** An estimate of the inverse Hessian. */
    interface Preconditioner {
        /** Multiplies the vector by the estimate, in place. */
        void apply(double[] vector);

        /** Returns a step from x like the given one, but clear of steep rises that the estimate cannot express. */
        default double[] bent(double[] x, double[] step, Meter meter) {
            return step;
        }

        /** Returns the iterations after which a new estimate pays for itself. */
        int lifetime();

        /** Returns whether the estimate has the right size, rather than only the right shape. */
        boolean isScaled();

        /** Returns whether the estimate comes from drawn rows, so that more thoroughness would change it. */
        boolean isSampled();
    }

    /** A Hessian H together with a step s that starts at zero, in the form that coordinate descent needs. */
    interface QuadraticModel {
        /** Returns one entry of the diagonal of H, which is positive. */
        double diagonal(int coordinate);

        /** Returns one entry of H·s. */
        double timesStep(int coordinate);

        /** Adds to one entry of s. */
        void move(int coordinate, double amount);

        /** Sets {@code product} to H·vector among the listed coordinates; the other entries of both are ignored. */
        void times(int[] coordinates, double[] vector, double[] product);
    }
}
