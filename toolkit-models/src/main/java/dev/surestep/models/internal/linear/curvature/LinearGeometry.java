package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Geometry;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.core.internal.structure.Scaling;
import dev.surestep.core.internal.structure.StepMetric;
import dev.surestep.models.internal.linear.Centre;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.penalty.Regularizer;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The scaling and the metrics that a linear objective offers to solvers other than {@code auto}. */
public final class LinearGeometry implements Geometry {
    /** The passes over its sample that a metric may cost, since a search takes many steps in one. */
    private static final double METRIC_PASSES = 100;

    /** Enough to keep a step finite where the loss is straight, and too little to slow the last steps. */
    private static final double DAMPING = 0.05;

    /** A sample that expects this many values of a column will not miss it. */
    private static final double SEEN = 10;

    private static final double LASSO_ACCURACY = 1e-2;

    private final Rows rows;
    private final Regularizer penalty;
    private final Shape shape;
    private @Nullable Scaling scaling;

    public LinearGeometry(Rows rows, Regularizer penalty) {
        this.rows = rows;
        this.penalty = penalty;
        shape = rows.shape();
    }

    @Override
    public Scaling scaling() {
        if (scaling == null) {
            double[][] moments = rows.columnMoments();
            double[] means = moments[0];
            double[] variances = moments[1];
            for (int j = 0; j < means.length; j++) {
                double variance = variances[j] - means[j] * means[j];
                variances[j] = variance > 1e-13 * variances[j] ? variance : 0;
            }
            Centre centre = rows.centre();
            for (int i = 0; i < centre.columns().length; i++) {
                means[centre.columns()[i]] += centre.offsets()[i];
                moments[2][centre.columns()[i]] = 1;
            }
            Sample some = new Sample(0, 0, Math.min(shape.rows(), rows.leastSample()));
            double curvature =
                    rows.expand(new double[shape.dimension()], some).sizes().curvature() / shape.outputs();
            scaling = new Scaling(
                    means, variances, moments[2], shape.outputs(), shape.intercept(), curvature > 0 ? curvature : 1);
        }
        return scaling;
    }

    @Override
    public long leastSample() {
        return Math.min(shape.rows(), Math.max(rows.leastSample(), 8L * shape.columns()));
    }

    @Override
    public StepMetric metric(double[] x, Sample sample, Meter meter) {
        // The Hessian is made from the rows that this pass reads, so it is charged once.
        Regularizer onSample = mayMissAColumn(sample) ? penalty.onSample(sample.size(), shape.rows()) : penalty;
        Iterate at = Iterate.of(rows, onSample, rows.centre().inside(x, shape), sample, meter);
        at = at.chargedTo(count -> {});
        Forms forms = new Forms(at, new Effort(4, GramOrder.Precision.DOUBLE, DAMPING, 0, sample.seed()));
        boolean whole = forms.costs.whole() <= forms.costs.budget(METRIC_PASSES);
        boolean hasKinks = !penalty.kinks().isNone();
        if (hasKinks && whole) {
            GramLasso lasso = forms.gramLasso(RowPicker.range(shape.dimension()));
            Inverse inverse = forms.cholesky();
            return new Outside(
                    true,
                    inverse,
                    lasso::times,
                    (point, gradient, size) ->
                            lasso.solve(penalty.kinks().times(size), point, gradient, LASSO_ACCURACY));
        }
        if (whole) {
            CholeskyHessian hessian = forms.cholesky();
            return new Outside(true, hessian, hessian::times, null);
        }
        BlockDiagonal blocks = forms.blocks(hasKinks ? 0 : forms.costs.budget(METRIC_PASSES), false);
        return new Outside(false, blocks, blocks::times, hasKinks ? blocks::proximalStep : null);
    }

    /** Only then is the penalty raised to stand in for the missing rows, since that slows columns of small units. */
    private boolean mayMissAColumn(Sample sample) {
        return Arrays.stream(scaling().filled()).anyMatch(filled -> filled > 0 && filled * sample.size() < SEEN);
    }

    /** The step under the penalty's kinks, from a gradient that is already multiplied by the step size. */
    @FunctionalInterface
    private interface ProximalStep {
        double[] from(double[] x, double[] gradient, double stepSize);
    }

    /** A metric in centred variables, seen in those of the data. */
    private final class Outside implements StepMetric {
        private final Inverse inverse;
        private final UnaryOperator<double[]> times;
        private final @Nullable ProximalStep proximal;
        private final boolean isWhole;
        private final Centre centre = rows.centre();

        Outside(boolean isWhole, Inverse inverse, UnaryOperator<double[]> times, @Nullable ProximalStep proximal) {
            this.inverse = inverse;
            this.times = times;
            this.isWhole = isWhole;
            this.proximal = proximal;
        }

        @Override
        public double[] solve(double[] vector) {
            return centre.outside(inverse.solve(centre.gradientOutside(vector, shape, -1)), shape);
        }

        @Override
        public boolean isWhole() {
            return isWhole;
        }

        @Override
        public double[] times(double[] vector) {
            return centre.gradientOutside(times.apply(centre.inside(vector, shape)), shape, 1);
        }

        @Override
        public double[] step(double[] x, double[] gradient, double stepSize) {
            double[] scaled = gradient.clone();
            Vectors.scale(scaled, proximal == null ? -stepSize : stepSize);
            return proximal == null
                    ? solve(scaled)
                    : centre.outside(proximal.from(x, centre.gradientOutside(scaled, shape, -1), stepSize), shape);
        }
    }
}
