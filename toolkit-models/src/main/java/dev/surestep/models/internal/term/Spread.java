package dev.surestep.models.internal.term;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * How a model's inputs and terms vary over its training rows, under their weights.
 *
 * @param means each input's mean
 * @param deviations each input's standard deviation; empty for an additive model
 * @param importances the standard deviation of each term's part in the score; empty if each term has one input
 */
public record Spread(double[] means, double[] deviations, double[] importances) {
    /** For a model that was saved without, or made elsewhere. */
    public static final Spread UNKNOWN = new Spread(new double[0], new double[0], new double[0]);

    /** Sums are made in this many parts at the most, whatever the threads. */
    private static final int PARTS = 8;

    /** Returns the spread of terms that have one input each, from the means of the inputs and of their squares. */
    public static Spread of(double[] means, double[] squares) {
        double[] deviations = new double[means.length];
        Arrays.setAll(deviations, j -> Math.sqrt(Math.max(0, squares[j] - means[j] * means[j])));
        return new Spread(means, deviations, new double[0]);
    }

    /** Returns the spread from what {@link #sums} found on all rows. */
    public static Spread of(double[][] sums, int[] widths, double[] weights, int outputs) {
        double[] importances = new double[widths.length];
        for (int t = 0, first = 0; t < widths.length; first += widths[t++]) {
            double variance = sums[2][t];
            for (int c = 0; c < outputs; c++) {
                double mean = 0;
                for (int j = first; j < first + widths[t]; j++) {
                    mean += sums[0][j] * weights[j * outputs + c];
                }
                variance -= mean * mean;
            }
            // What is left of a constant is rounding.
            importances[t] = variance > 1e-15 * sums[2][t] ? Math.sqrt(variance / outputs) : 0;
        }
        return new Spread(sums[0], of(sums[0], sums[1]).deviations, importances);
    }

    /**
     * Returns the means over some rows of each input, of its square, and of each term's squared parts, all times the row's weight.
     *
     * @param widths the inputs of each term
     * @param weights those of the model's layer, with so many outputs
     */
    public static double[][] sums(
            Basis basis,
            int[] widths,
            double[] weights,
            int outputs,
            Matrix rows,
            IntToDoubleFunction rowWeights,
            Workers workers) {
        int[] termOf = IntStream.range(0, widths.length)
                .flatMap(t -> IntStream.range(0, widths[t]).map(j -> t))
                .toArray();
        int parts = (int) Math.min(PARTS, 1 + rows.entries() / (50_000 + 10L * termOf.length));
        double[][][] sums = new double[parts][][];
        workers.run(parts, (part, worker) -> {
            sums[part] =
                    new double[][] {new double[termOf.length], new double[termOf.length], new double[widths.length]};
            FeatureRow row = new FeatureRow(rows.columns());
            int[] inputs = new int[basis.room(rows.columns())];
            double[] values = new double[inputs.length];
            for (int i = (int) ((long) rows.rows() * part / parts); i < rows.rows() * (part + 1L) / parts; i++) {
                int count = basis.encode(row.read(rows, i, null), inputs, values);
                double share = rowWeights.applyAsDouble(i) / rows.rows();
                for (int e = 0; e < count; e++) {
                    sums[part][0][inputs[e]] += share * values[e];
                    sums[part][1][inputs[e]] += share * values[e] * values[e];
                }
                for (int c = 0; c < outputs; c++) {
                    double own = 0;
                    for (int e = 0; e < count; e++) {
                        own += values[e] * weights[inputs[e] * outputs + c];
                        if (e + 1 == count || termOf[inputs[e + 1]] != termOf[inputs[e]]) {
                            sums[part][2][termOf[inputs[e]]] += share * own * own;
                            own = 0;
                        }
                    }
                }
            }
        });
        for (int part = 1; part < parts; part++) {
            for (int k = 0; k < 3; k++) {
                Vectors.add(sums[0][k], 1, sums[part][k]);
            }
        }
        return sums[0];
    }

    public boolean isKnown() {
        return means.length > 0;
    }
}
