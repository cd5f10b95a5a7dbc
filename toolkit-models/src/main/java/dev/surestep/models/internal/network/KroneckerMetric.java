package dev.surestep.models.internal.network;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.core.internal.structure.RunningMetric;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.matrix.View;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The Fisher matrix of a network in Kronecker factors (K-FAC; Martens and Grosse 2015): for each layer, the second moments
 * of its inputs times those of its backpropagated slopes. Rare inputs get the diagonal of that product.
 */
final class KroneckerMetric implements RunningMetric {
    /** The longest step, as a share of the natural gradient's. Like the damping, it comes from random searches on ten data sets. */
    private static final double LONGEST_STEP = 0.09;

    private static final double DAMPING = 1e-3;
    /** The damping is twice as large until this many rows have been seen, and larger still at a random start. */
    private static final double WARY_ROWS = 4000;
    /** Earlier samples together weigh as much as this many rows at most, since the weights have moved on. */
    private static final int MEMORY_ROWS = 500;

    /** A layer with fewer weights is not worth a second thread. */
    private static final int LEAST_SHARED = 10_000;

    private final Network network;
    private final WeightLayout layout;
    private final Blas blas;
    private final Workers workers;
    private final Sampler sampler;
    private final double l2;
    private double damping;
    private final Factor[] inputs;
    private final Factor[] slopes;
    private final View[] blocks;
    private final View scaledRows;
    private final View scratch;
    /** The mean squared norm of the first layer's slopes, and the damping of its inputs' factor. */
    private double firstSlopes;

    private double firstDamping;
    private final double[] firstDiagonal;
    private double earlierRows;

    /** Backpropagates random slopes whose second moments are the loss's curvature, for rows that fit one slab. */
    @FunctionalInterface
    interface Sampler {
        Slab at(double[] x, Sample sample);
    }

    KroneckerMetric(Network network, double l2, Blas blas, Workers workers, Sampler sampler) {
        this.workers = workers;
        this.network = network;
        this.blas = blas;
        this.sampler = sampler;
        layout = network.layout();
        this.l2 = l2;
        inputs = new Factor[layout.layers()];
        slopes = new Factor[layout.layers()];
        blocks = new View[layout.layers()];
        for (int layer = 0; layer < layout.layers(); layer++) {
            inputs[layer] = new Factor(layout.inputs(layer) + 1, blas);
            slopes[layer] = new Factor(layout.outputs(layer), blas);
            blocks[layer] = blas.floats(inputs[layer].size, slopes[layer].size);
        }
        firstDiagonal = new double[layout.outputs(0)];
        scaledRows = blas.floats(mostRows(), layout.widest() + 1);
        scratch = blas.floats(Math.max(mostRows(), layout.widest() + 1), Factor.MOST_RANK);
    }

    private int mostRows() {
        return Math.min(MEMORY_ROWS, Slab.capacity(layout.widest()));
    }

    @Override
    public void update(double[] x, Sample sample, Meter meter) {
        int rows = (int) Math.min(sample.size(), mostRows());
        meter.charge(rows);
        Slab slab = sampler.at(x, new Sample(sample.seed(), sample.from(), sample.from() + rows));
        // Rows that overflow say nothing about the curvature.
        if (Vectors.sum(Arrays.copyOf(slab.squaredGradients, rows)) / rows < Math.sqrt(Float.MAX_VALUE)) {
            double share = rows / (rows + Math.min(earlierRows, MEMORY_ROWS));
            earlierRows += rows;
            for (int layer = 0; layer < layout.layers(); layer++) {
                blend(layer, slab, rows, share, sample.seed());
            }
        }
        invert();
    }

    /** Each factor weighs a row by the squared norm of the other side, so that their product is exact for one row. */
    private void blend(int layer, Slab slab, int rows, double share, long seed) {
        double[] inputNorms = new double[rows];
        double[] slopeNorms = new double[rows];
        float[] line = new float[layout.widest() + 1];
        for (int i = 0; i < rows; i++) {
            inputNorms[i] = 1 + slab.inputNorm(layer, i, line);
            slab.slopes[layer].getRow(i, line);
            slopeNorms[i] = Floats.squaredNorm(line, layout.outputs(layer));
        }
        blend(inputs[layer], slab.activations[layer], slopeNorms, share, seed);
        double[] squares = blend(slopes[layer], slab.slopes[layer], inputNorms, share, seed);
        if (layer == 0) {
            firstSlopes += share * (Vectors.sum(slopeNorms) / rows - firstSlopes);
            Vectors.moveTowards(firstDiagonal, share, squares);
        }
    }

    private double[] blend(Factor factor, View side, double[] weights, double share, long seed) {
        View scaled = View.of(scaledRows.values(), weights.length, factor.size);
        float[] line = new float[factor.size];
        float[] sums = new float[factor.size];
        for (int i = 0; i < weights.length; i++) {
            side.getRow(i, line);
            float root = (float) Math.sqrt(weights[i]);
            for (int j = 0; j < line.length; j++) {
                line[j] *= root;
                sums[j] += line[j] * line[j];
            }
            scaled.setRow(i, line, line.length);
        }
        double[] squares = new double[sums.length];
        Arrays.setAll(squares, j -> (double) sums[j] / weights.length);
        factor.blend(scaled, squares, share, seed, scratch);
        return squares;
    }

    /**
     * Both factors have the trace t of the layer's Fisher matrix, which is A ⊗ G / t. Each is damped by the same multiple of
     * its mean eigenvalue, chosen so that the product of the two additions is the damping.
     */
    private void invert() {
        damping = l2 + DAMPING * (1 + WARY_ROWS / (earlierRows + 100));
        for (int layer = 0; layer < layout.layers(); layer++) {
            double trace = trace(layer);
            double width = inputs[layer].size + (layer == 0 ? layout.rareInputs() : 0);
            double ofInputs = Math.sqrt(damping * trace * slopes[layer].size / width);
            inputs[layer].invert(ofInputs);
            slopes[layer].invert(damping * trace / ofInputs);
            firstDamping = layer == 0 ? ofInputs : firstDamping;
        }
    }

    /** A layer whose units are all dead has no curvature, and then the damping alone is left. */
    private double trace(int layer) {
        return Math.max(slopes[layer].trace(), 1e-3 * damping);
    }

    @Override
    public double[] solve(double[] vector) {
        double[] solution = new double[vector.length];
        for (int layer = 0; layer < layout.layers(); layer++) {
            solveLayer(layer, vector, solution);
        }
        double slopeDamping = damping * trace(0) / firstDamping;
        double[] inverse = Arrays.stream(firstDiagonal)
                .map(square -> 1 / (square + slopeDamping))
                .toArray();
        for (int input = 0; input < layout.rareInputs(); input++) {
            double factor =
                    LONGEST_STEP * trace(0) / (firstSlopes * network.inputs().rareMeanSquare(input) + firstDamping);
            for (int c = 0, at = layout.rareStart(input); c < inverse.length; c++) {
                solution[at + c] = factor * inverse[c] * vector[at + c];
            }
        }
        return solution;
    }

    /** The factor of the inputs acts on each column of the layer's block, and that of the slopes on each row. */
    private void solveLayer(int layer, double[] vector, double[] solution) {
        Factor left = inputs[layer];
        Factor right = slopes[layer];
        View block = blocks[layer];
        int parts = left.size * right.size < LEAST_SHARED ? 1 : 2;
        int start = layout.start(layer);
        View fewRows = View.of(scratch.values(), left.basis.columns(), right.size);
        workers.run(parts, (part, worker) -> {
            int begin = right.size * part / parts;
            int end = right.size * (part + 1) / parts;
            View columns = block.columns(begin, end);
            double[] scales = Arrays.copyOfRange(right.scales, begin, end);
            double[] line = new double[end - begin];
            for (int j = 0; j < left.size; j++) {
                System.arraycopy(vector, start + j * right.size + begin, line, 0, line.length);
                scale(line, left.scales[j], scales);
                columns.setRow(j, line, 0);
            }
            blas.multiply(left.basis.transposed(), columns, fewRows.columns(begin, end));
            blas.multiply(-1, left.basis, fewRows.columns(begin, end), 1, columns);
        });
        View fewColumns = View.of(scratch.values(), left.size, right.basis.columns());
        double factor = LONGEST_STEP * trace(layer);
        workers.run(parts, (part, worker) -> {
            int begin = left.size * part / parts;
            int end = left.size * (part + 1) / parts;
            blas.multiply(block.rows(begin, end), right.basis, fewColumns.rows(begin, end));
            blas.multiply(-1, fewColumns.rows(begin, end), right.basis.transposed(), 1, block.rows(begin, end));
            double[] line = new double[right.size];
            for (int j = begin; j < end; j++) {
                block.getRow(j, line, 0);
                scale(line, factor * left.scales[j], right.scales);
                System.arraycopy(line, 0, solution, start + j * right.size, line.length);
            }
        });
    }

    private static void scale(double[] line, double factor, double[] factors) {
        for (int c = 0; c < line.length; c++) {
            line[c] *= factor * factors[c];
        }
    }

    private List<Factor> factors() {
        return Stream.concat(Arrays.stream(inputs), Arrays.stream(slopes)).toList();
    }

    @Override
    public double[] save() {
        int at = firstDiagonal.length;
        double[] saved = Arrays.copyOf(
                firstDiagonal,
                at + 2 + factors().stream().mapToInt(Factor::savedLength).sum());
        saved[at++] = firstSlopes;
        saved[at++] = earlierRows;
        for (Factor factor : factors()) {
            factor.save(saved, at);
            at += factor.savedLength();
        }
        return saved;
    }

    @Override
    public void restore(double[] saved) {
        int at = firstDiagonal.length;
        System.arraycopy(saved, 0, firstDiagonal, 0, at);
        firstSlopes = saved[at++];
        earlierRows = saved[at++];
        for (Factor factor : factors()) {
            factor.restore(saved, at);
            at += factor.savedLength();
        }
        if (earlierRows > 0) {
            invert();
        }
    }
}
