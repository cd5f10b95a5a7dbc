package dev.surestep.bench;

import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Internals;
import dev.surestep.models.Trainer;
import dev.surestep.models.internal.data.Alignment;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The problem that every peer is given: two-class logistic regression with C = 1 and no intercept. It judges weights
 * with loops of its own, which share no arithmetic with Surestep.
 *
 * @param signs 1 for each row of the larger label, and −1 for the others
 * @param optimum the optimal objective, proved to 1e-9
 */
record PlainLogistic(Path file, Dataset data, double[] signs, double optimum) {
    static final double ACCURACY = 1e-6;
    static final Trainer<Classifier> TRAINER = Trainer.logistic().withIntercept(false);

    /** Receives a row's non-zeros, with indices from 1. */
    @FunctionalInterface
    interface RowVisitor {
        void visit(int row, int[] indices, double[] values);
    }

    static PlainLogistic read(Path file) {
        Dataset data = Dataset.read(file);
        Classifier exact = TRAINER.withSolver(Solver.auto().withTolerance(1e-9)).fit(data);
        if (exact.classes().size() != 2 || exact.report().stop() != Stop.CONVERGED) {
            throw new IllegalStateException(file + ": needs two classes and a proved optimum, but: " + exact);
        }
        double[] positions = Internals.table(data).labels().encode(exact.classes(), file.toString());
        return new PlainLogistic(
                file,
                data,
                Arrays.stream(positions).map(position -> 2 * position - 1).toArray(),
                exact.report().objective());
    }

    void forEachRow(RowVisitor visitor) {
        Table table = Internals.table(data);
        Schema.Indexed schema = Alignment.indexed(table.schema());
        int[] columns = new int[schema.columns()];
        double[] values = new double[columns.length];
        for (int row = 0; row < table.rows(); row++) {
            int[] kept = IntStream.range(0, table.matrix().copyRow(row, columns, values))
                    .filter(e -> values[e] != 0)
                    .toArray();
            visitor.visit(
                    row,
                    Arrays.stream(kept)
                            .map(e -> schema.indices()[columns[e]] - schema.first() + 1)
                            .toArray(),
                    Arrays.stream(kept).mapToDouble(e -> values[e]).toArray());
        }
    }

    /** Returns (F − F*) / F for weights of either sign convention. */
    double excess(double[] weights) {
        double[] sums = new double[2];
        forEachRow((row, indices, values) -> {
            double margin = 0;
            for (int e = 0; e < indices.length; e++) {
                margin += signs[row] * values[e] * weights[indices[e] - 1];
            }
            double shared = Math.log1p(Math.exp(-Math.abs(margin)));
            sums[0] += shared + Math.max(0, -margin);
            sums[1] += shared + Math.max(0, margin);
        });
        double objective = (Math.min(sums[0], sums[1])
                        + Arrays.stream(weights).map(weight -> weight * weight).sum() / 2)
                / signs.length;
        return (objective - optimum) / objective;
    }
}
