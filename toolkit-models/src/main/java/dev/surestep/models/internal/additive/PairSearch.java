package dev.surestep.models.internal.additive;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.matrix.HatMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.Products;
import dev.surestep.models.internal.term.Basis;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the pairs that would add most to the evidence. It sums the rows' slopes over each pair's lattice, as FAST does (Lou, Caruana,
 * Gehrke and Hooker 2013), and takes the pair's components as independent of each other and of the model so far.
 */
final class PairSearch {
    /** The smoothnesses that are tried. */
    private static final double[] EXPONENTS = {0.5, 1, 1.5};

    /** A component's prior variance over its noise is rounded to a power of 2, from this far below 1 to this far above. */
    private static final int OCTAVES = 16;

    private static final double[] SHARES = IntStream.rangeClosed(-OCTAVES, OCTAVES)
            .mapToDouble(k -> 1 / (1 + Math.scalb(1.0, -k)))
            .toArray();
    private static final double[] COSTS = IntStream.rangeClosed(-OCTAVES, OCTAVES)
            .mapToDouble(k -> Math.log1p(Math.scalb(1.0, k)))
            .toArray();

    private final Draft draft;
    private final int independentOutputs;
    private final double[] slopes;
    private final double[] noises;
    private final int[] rows;

    /** A pair, with the strength and smoothness at which it would gain most. */
    record Finding(Effect pair, double gain) {}

    PairSearch(Draft draft, Evidence evidence) {
        this.draft = draft;
        independentOutputs = evidence.independentOutputs();
        RowTerms terms = evidence.terms();
        rows = terms.rows();
        slopes = new double[terms.slopes().length];
        Arrays.setAll(slopes, at -> terms.weight(at / draft.outputs) * terms.slopes()[at]);
        // With half of its own squared slope as noise, one outlier cannot pass for a pair.
        double[] curvatures = terms.blockWeights(GramOrder.MEAN, GramOrder.MEAN);
        noises = new double[rows.length];
        Arrays.setAll(
                noises,
                i -> (draft.dispersion * curvatures[i]
                                + Vectors.squaredNorm(slopes, i * draft.outputs, (i + 1) * draft.outputs)
                                        / independentOutputs)
                        / 2);
    }

    /** Returns what each of some pairs would gain on the rows of the evidence, the most first. */
    List<Finding> rank(List<Effect> pairs, Matrix plain, Workers workers) {
        Basis basis = new Basis(pairs.stream().map(pair -> pair.lattice).toList(), new int[0], 0);
        HatMatrix all = basis.hats(plain, null, workers);
        Finding[] findings = new Finding[pairs.size()];
        workers.run(findings.length, (p, worker) -> {
            HatMatrix.Block block = basis.blocks().get(p);
            findings[p] = examine(
                    pairs.get(p),
                    all.with(List.of(new HatMatrix.Block(
                            block.down(), block.across(), pairs.get(p).components()))));
        });
        return Arrays.stream(findings)
                .sorted(Comparator.comparingDouble(finding -> -finding.gain))
                .toList();
    }

    private Finding examine(Effect pair, HatMatrix matrix) {
        double[] gradient = new double[matrix.columns() * draft.outputs];
        double[] noise = new double[matrix.columns()];
        try (Products products = matrix.products(draft.outputs)) {
            double[] part = new double[products.blockRows() * draft.outputs];
            for (boolean ofSquares : new boolean[] {false, true}) {
                for (int from = 0; from < rows.length; from += products.blockRows()) {
                    int count = Math.min(products.blockRows(), rows.length - from);
                    products.select(rows, from, count);
                    if (ofSquares) {
                        System.arraycopy(noises, from, part, 0, count);
                        products.addSquares(part, noise);
                    } else {
                        System.arraycopy(slopes, from * draft.outputs, part, 0, count * draft.outputs);
                        products.addGradient(part, gradient);
                    }
                }
                products.flush(ofSquares ? noise : gradient);
            }
        }
        double designEffect = pair.groups.get(0).designEffect(rows.length);
        double[] signals = new double[noise.length];
        Arrays.setAll(
                signals,
                j -> noise[j] > 1e-9 * noise[0]
                        ? Vectors.squaredNorm(gradient, j * draft.outputs, (j + 1) * draft.outputs)
                                / (noise[j] * designEffect)
                        : 0);
        Vectors.scale(noise, 1 / designEffect);
        return new Finding(pair, tune(pair.groups.get(0), signals, noise));
    }

    /**
     * Gives a group its best strength, and returns ½·Σ z²·r/(1 + r) − log(1 + r) there, where r is a component's variance over its noise.
     */
    private double tune(Group group, double[] signals, double[] noise) {
        double best = Double.NEGATIVE_INFINITY;
        double bestExponent = 1;
        double bestVariance = draft.scale;
        for (double exponent : EXPONENTS) {
            group.variance.value = 1;
            group.setSmoothness(exponent);
            double[] ratios = group.variances();
            Arrays.setAll(ratios, j -> ratios[j] * noise[j] / draft.dispersion / draft.dispersion);
            double top = Vectors.largest(ratios, ratios.length);
            double[] counts = new double[2 * OCTAVES];
            double[] sums = new double[counts.length];
            for (int j = 0; j < ratios.length; j++) {
                int below = -Math.getExponent(Math.sqrt(2) * ratios[j] / top);
                if (below >= 0 && below < counts.length) {
                    counts[below] += independentOutputs;
                    sums[below] += signals[j];
                }
            }
            for (int octave = -2; octave <= OCTAVES && top > 0; octave++) {
                double gain = 0;
                for (int below = 0; below <= Math.min(OCTAVES + octave, counts.length - 1); below++) {
                    gain += (sums[below] * SHARES[OCTAVES + octave - below]
                                    - counts[below] * COSTS[OCTAVES + octave - below])
                            / 2;
                }
                if (gain > best) {
                    best = gain;
                    bestExponent = exponent;
                    bestVariance = Math.scalb(1 / top, octave);
                }
            }
        }
        group.variance.value = bestVariance;
        group.setSmoothness(bestExponent);
        return best;
    }
}
