package dev.surestep.models.internal.linear.objective;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.loss.Loss;

/** Rows in memory, for the solvers that read them one at a time. */
record SingleRows(Examples examples, Loss loss) implements LinearRows {
    @Override
    public int columns() {
        return examples.matrix().columns();
    }

    @Override
    public int outputs() {
        return loss.outputs();
    }

    @Override
    public long entries() {
        return examples.matrix().entries();
    }

    @Override
    public int copyRow(int row, int[] columns, double[] values) {
        return examples.matrix().copyRow(row, columns, values);
    }

    @Override
    public double curvature(int row) {
        return examples.weight(row) * loss.maxCurvature();
    }

    @Override
    public void slopes(int row, double[] scores, double[] slopes) {
        double[] offsets = examples.offsets();
        for (int c = 0; offsets != null && c < loss.outputs(); c++) {
            scores[c] += offsets[row * loss.outputs() + c];
        }
        loss.slopes(scores, examples.targets()[row], slopes);
        if (examples.weights() != null) {
            Vectors.scale(slopes, examples.weight(row));
        }
    }
}
