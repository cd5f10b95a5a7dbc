package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.structure.Curvature;
import dev.surestep.core.internal.structure.Meter;

/** Stands in for an objective without second derivatives, which leaves plain L-BFGS. */
record UnknownCurvature(Objective objective) implements Curvature {
    @Override
    public long firstSampleSize() {
        return Math.max(512, 4L * objective.dimension());
    }

    @Override
    public Expansion expand(double[] x, Sample sample) {
        return new FirstOrder(objective.gradient(x, sample));
    }

    private record FirstOrder(Estimate estimate) implements Expansion, Preconditioner {
        @Override
        public Preconditioner preconditioner(long iterations, double thoroughness, long seed, Meter meter) {
            return this;
        }

        @Override
        public int maxCoordinates() {
            return 0;
        }

        @Override
        public QuadraticModel hessian(int[] coordinates, double thoroughness, long seed, Meter meter) {
            throw new UnsupportedOperationException("the objective has no Hessian");
        }

        @Override
        public void apply(double[] vector) {}

        @Override
        public int lifetime() {
            return Integer.MAX_VALUE;
        }

        @Override
        public boolean isScaled() {
            return false;
        }

        @Override
        public boolean isSampled() {
            return false;
        }
    }
}
