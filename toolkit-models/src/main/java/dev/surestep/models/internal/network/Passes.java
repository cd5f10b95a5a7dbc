package dev.surestep.models.internal.network;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.matrix.Blas;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * Forward and backward passes over any rows, a slab at a time. Threads share out the rows for the activations and
 * slopes, and then the weights for the gradient, so nothing needs merging. The shares depend on sizes alone, so the
 * result is the same for any number of threads.
 */
final class Passes {
    /** In multiplications: the least work that is worth handing to another thread. */
    private static final double LEAST_TASK = 400_000;
    /** BLAS repacks one factor for each product, which a share must be tall enough to pay for. */
    private static final int BLOCK_ROWS = 128;

    private static final int PANEL_ROWS = 192;
    /** A multiplication with a rare input costs about this many of BLAS's. */
    private static final double RARE_COST = 16;

    /** The rows from {@code begin} to {@code end} of one layer's gradient. */
    private record Panel(int layer, int begin, int end) {}

    /** The gradient of the last backward pass. */
    final Gradient gradient;

    private final Network network;
    private final WeightLayout layout;
    private final Blas blas;
    private final Workers workers;
    private final Slab slab;
    private final List<Panel> panels = new ArrayList<>();
    /** The rows whose inputs the slab holds, if they all fit. */
    private int[] gathered = {};

    Passes(Network network, Blas blas, Workers workers) {
        this.network = network;
        this.blas = blas;
        this.workers = workers;
        layout = network.layout();
        slab = new Slab(network, blas);
        gradient = new Gradient(layout, blas);
        for (int layer = 0; layer < layout.layers(); layer++) {
            int height = layout.inputs(layer) + 1;
            int count = Math.max(1, Integer.highestOneBit(height / PANEL_ROWS));
            for (int panel = 0; panel < count; panel++) {
                panels.add(new Panel(layer, share(height, panel, count), share(height, panel + 1, count)));
            }
        }
    }

    /** Returns the multiplications of one row's forward pass, or their like. */
    double rowCost() {
        return layout.denseSize() + RARE_COST * (1 + network.inputs().rareEntries()) * layout.outputs(0);
    }

    /** Returns each row's weighted loss. */
    double[] losses(Weights weights, int[] rows) {
        double[] losses = new double[rows.length];
        for (int first = 0; first < rows.length; first += slab.squaredGradients.length) {
            inBlocks(rows, first, block -> block.forward(weights, losses, Slab.Source.NONE));
        }
        return losses;
    }

    /** Returns by how much each row's weighted loss is higher at the second weights. A row is gathered once for both. */
    double[] changes(Weights from, Weights to, int[] rows) {
        double[] before = new double[rows.length];
        double[] after = new double[rows.length];
        for (int first = 0; first < rows.length; first += slab.squaredGradients.length) {
            inBlocks(rows, first, block -> {
                block.forward(from, before, Slab.Source.NONE);
                block.forward(to, after, Slab.Source.NONE);
            });
        }
        return Vectors.minus(after, before);
    }

    /** Sets the mean {@link #gradient} and each row's weighted loss, and returns the sum of the rows' ‖gradient‖². */
    double backward(Weights weights, int[] rows, double[] losses) {
        double squaredGradients = 0;
        gradient.clearRare();
        for (int first = 0; first < rows.length; first += slab.squaredGradients.length) {
            int count = propagate(
                    weights,
                    rows,
                    first,
                    losses,
                    (row, scores, slopes) ->
                            Vectors.scale(slopes, network.examples().weight(row)));
            addGradient(rows, first, count);
            for (int i = 0; i < count; i++) {
                squaredGradients += slab.squaredGradients[i];
            }
        }
        return squaredGradients;
    }

    /** Backpropagates random slopes whose second moments are the weighted loss's curvature, for rows that fit the slab. */
    Slab sampleCurvature(Weights weights, int[] rows, long seed) {
        Examples examples = network.examples();
        propagate(weights, rows, 0, new double[rows.length], (row, scores, slopes) -> {
            network.loss().drawRootOfCurvature(scores, examples.targets()[row], Seeds.mix(seed, row), slopes);
            Vectors.scale(slopes, Math.sqrt(examples.weight(row)));
        });
        return slab;
    }

    /** Returns the variance of a row's gradient from what {@link #backward} gave and the mean's squared norm. */
    static double variance(double squaredGradients, double squaredNorm, int rows) {
        return rows < 2 ? 0 : Math.max(0, squaredGradients - rows * squaredNorm) / (rows - 1);
    }

    /** Takes one slab through the network and back, and returns its number of rows. */
    private int propagate(Weights weights, int[] rows, int first, double[] losses, Slab.Source source) {
        return inBlocks(rows, first, block -> {
            block.forward(weights, losses, source);
            block.backward(weights);
        });
    }

    /** Gathers one slab's inputs and works on its blocks, and returns its number of rows. */
    private int inBlocks(int[] rows, int first, Consumer<Slab.Block> work) {
        int count = Math.min(slab.squaredGradients.length, rows.length - first);
        boolean isGathered = count == rows.length && Arrays.equals(rows, gathered);
        int blocks = isSmall(count) ? 1 : Math.min(count, Math.max(2, Integer.highestOneBit(count / BLOCK_ROWS)));
        workers.run(blocks, (index, worker) -> {
            Slab.Block block =
                    slab.new Block(rows, first, share(count, index, blocks), share(count, index + 1, blocks));
            if (!isGathered) {
                block.gather();
            }
            work.accept(block);
        });
        gathered = rows;
        return count;
    }

    private void addGradient(int[] rows, int first, int count) {
        float share = 1f / rows.length;
        Workers.Task task = (index, worker) -> {
            if (index == 0) {
                addRareGradient(rows, first, count, share);
                return;
            }
            Panel panel = panels.get(index - 1);
            blas.multiply(
                    share,
                    slab.activations[panel.layer]
                            .rows(0, count)
                            .columns(panel.begin, panel.end)
                            .transposed(),
                    slab.slopes[panel.layer].rows(0, count),
                    first == 0 ? 0 : 1,
                    gradient.layer(panel.layer).rows(panel.begin, panel.end));
        };
        if (isSmall(count)) {
            for (int index = 0; index <= panels.size(); index++) {
                task.run(index, 0);
            }
        } else {
            workers.run(panels.size() + 1, task);
        }
    }

    private void addRareGradient(int[] rows, int first, int count, float share) {
        float[] slopes = new float[layout.outputs(0)];
        for (int i = 0; i < count && layout.rareInputs() > 0; i++) {
            slab.slopes[0].getRow(i, slopes);
            network.inputs().forRare(rows[first + i], (input, value) -> gradient.addRare(input, share * value, slopes));
        }
    }

    private boolean isSmall(int rows) {
        return rows * rowCost() < 2 * LEAST_TASK;
    }

    private static int share(int total, int index, int shares) {
        return (int) ((long) total * index / shares);
    }
}
