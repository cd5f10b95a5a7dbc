package dev.surestep.models.internal.linear.curvature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.SparseMatrix;
import dev.surestep.models.internal.penalty.BlockPenalty;
import dev.surestep.models.internal.penalty.ElasticNet;
import dev.surestep.models.internal.penalty.Parts;
import dev.surestep.models.internal.penalty.Penalty;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each form of the Hessian, made from all rows, against products with the Hessian itself. */
class FormsTest {
    private static final int ROWS = 60;
    private static final int COLUMNS = 9;
    private static final Effort EXACT = new Effort(Effort.ALL_ROWS, GramOrder.Precision.DOUBLE, 0, 0, 1);

    private static MemoryRows rows(String name, int classes, boolean dense) {
        Random random = new Random(1);
        int[] starts = IntStream.rangeClosed(0, ROWS).map(row -> row * COLUMNS).toArray();
        int[] indices =
                IntStream.range(0, ROWS * COLUMNS).map(entry -> entry % COLUMNS).toArray();
        double[] values = random.doubles(ROWS * COLUMNS, -1, 3).toArray();
        Matrix matrix = new SparseMatrix(COLUMNS, starts, indices, values);
        if (dense) {
            DenseMatrix copy = new DenseMatrix(ROWS, COLUMNS);
            IntStream.range(0, ROWS)
                    .forEach(row -> copy.setRow(row, Arrays.copyOfRange(values, starts[row], starts[row + 1])));
            matrix = copy;
        }
        double[] targets =
                random.ints(ROWS, 0, Math.max(2, classes)).asDoubleStream().toArray();
        Examples examples =
                new Examples(matrix, targets, random.doubles(ROWS, 0.5, 1.5).toArray());
        return MemoryRows.of(examples, Losses.named(name).forClasses(classes), true, new Workers(1));
    }

    private static Iterate somewhere(Rows rows, double l1) {
        double[] x = new Random(2).doubles(rows.shape().dimension(), -0.2, 0.2).toArray();
        rows.shape().removeCommonShift(x);
        double[][] roughness = {{0.2, -0.1, 0}, {-0.1, 0.2, -0.1}, {0, -0.1, 0.2}};
        PerEntry factors = PerEntry.of(
                IntStream.range(0, COLUMNS).mapToDouble(j -> 1 + j % 3).toArray(), 0);
        List<Penalty> penalties = List.of(
                new ElasticNet(0.05, 0),
                new ElasticNet(0.01, 0, factors, "uneven"),
                new ElasticNet(0, l1),
                new BlockPenalty(2, roughness));
        return Iterate.of(
                rows, Parts.sum(penalties, COLUMNS, rows.shape().outputs()), x, Sample.all(ROWS), count -> {});
    }

    @ParameterizedTest
    @CsvSource({
        "squared, 0, true",
        "logistic, 2, false",
        "logistic, 2, true",
        "logistic, 4, true",
        "squared-hinge, 3, false"
    })
    void completeFormsSolveNewtonsEquationsAndTheOthersPreconditionThem(String loss, int classes, boolean dense) {
        try (MemoryRows rows = rows(loss, classes, dense)) {
            Iterate at = somewhere(rows, 0);
            Forms forms = new Forms(at, EXACT);
            List<Inverse> inverses = List.of(
                    forms.cholesky(),
                    (QrHessian) new Forms(at, new Effort(Effort.ALL_ROWS, GramOrder.Precision.QR, 0, 0, 1)).best(),
                    new Woodbury(at, at.loss().terms(), rows.shape().outputs(), 0, false),
                    new Woodbury(at, at.loss().terms(), 1, 0, false),
                    forms.blocks(Double.MAX_VALUE, true),
                    forms.blocks(0, true));
            for (Inverse inverse : inverses) {
                double[] step = inverse.solve(at, at.x(), at.gradient(), 1e-9);
                double[] residual = Vectors.plus(at.hessianTimes(step, null), 1, at.gradient());
                assertThat(residual)
                        .as(inverse.getClass().getSimpleName())
                        .containsExactly(new double[step.length], within(1e-7));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"squared, 0", "logistic, 2", "logistic, 4", "squared-hinge, 3"})
    void lassoStepsMeetTheConditionsOfTheirModel(String loss, int classes) {
        try (MemoryRows rows = rows(loss, classes, false)) {
            Iterate at = somewhere(rows, 0.03);
            int[] all = RowPicker.range(rows.shape().dimension());
            for (Lasso lasso : List.of(
                    new Forms(at, EXACT).gramLasso(all),
                    new ColumnLasso(at, at.loss().terms(), all))) {
                double[] step = lasso.solve(at, at.x(), at.gradient(), 1e-9);
                double[] slopes = Vectors.plus(at.hessianTimes(step, null), 1, at.gradient());
                assertThat(Vectors.plus(at.x(), 1, step)).contains(0);
                for (int j = 0; j < step.length; j++) {
                    double strength = j < rows.shape().weights() ? 0.03 : 0;
                    double sign = Math.signum(at.x()[j] + step[j]);
                    assertThat(slopes[j]).isCloseTo(-strength * sign, within(sign == 0 ? strength : 1e-7));
                }
            }
        }
    }
}
