package dev.surestep.models.internal.additive;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Variable;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.Components;
import dev.surestep.models.internal.matrix.HatMatrix;
import dev.surestep.models.internal.task.Additive;
import dev.surestep.models.internal.term.Axis;
import dev.surestep.models.internal.term.Basis;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Moves into its two curves whatever part of a pair they can hold, which changes no score (Lengerich and others 2020). That part is the
 * least-squares fit on the rows, by those components of the curves in which it stands out from the noise of sampling. For a monotone
 * pair it is the mean along each axis, since that keeps a curve monotone.
 */
final class Purifier {
    /** Keeps two columns that are nearly copies from getting large parts that cancel. */
    private static final double RIDGE = 1e-3;

    /** In standard errors: how far a component must stand out. */
    private static final double SIGNIFICANT = 3;

    private final List<Effect> effects;
    private final Map<Variable, Integer> curves = new HashMap<>();
    private final Map<Integer, Function<double[], double[]>> fits = new TreeMap<>();

    Purifier(List<Effect> effects, Additive wishes, Examples sample) {
        this.effects = List.copyOf(effects);
        List<Integer> pairs = IntStream.range(0, effects.size())
                .filter(t -> effects.get(t).isPair())
                .boxed()
                .toList();
        IntStream.range(0, effects.size())
                .filter(t -> !effects.get(t).isPair())
                .forEach(t -> curves.put(effects.get(t).variables().get(0), t));
        Basis basis = new Basis(pairs.stream().map(t -> effects.get(t).lattice).toList(), new int[0], 0);
        HatMatrix hats = basis.hats(sample.matrix(), null, new Workers(1));
        for (int p = 0; p < pairs.size(); p++) {
            Effect pair = effects.get(pairs.get(p));
            boolean isMonotone = pair.variables().stream().anyMatch(variable -> wishes.direction(variable) != 0);
            fits.put(
                    pairs.get(p),
                    isMonotone
                            ? table -> means(pair, table)
                            : leastSquares(pair, hats, basis.blocks().get(p), sample));
        }
    }

    /** Returns the values of both curves, one after the other. */
    private static double[] means(Effect pair, double[] table) {
        double[] down = pair.margins.get(0).shares;
        double[] across = pair.margins.get(1).shares;
        double[] means = new double[down.length + across.length];
        for (int cell = 0; cell < down.length * across.length; cell++) {
            means[cell / across.length] += across[cell % across.length] * table[cell];
            means[down.length + cell % across.length] += down[cell / across.length] * table[cell];
        }
        return means;
    }

    /** Sums the products of the pair's hats, of which each overlaps with its eight neighbours alone. */
    private static Function<double[], double[]> leastSquares(
            Effect pair, HatMatrix hats, HatMatrix.Block block, Examples sample) {
        int rows = pair.margins.get(0).shares.length;
        int width = pair.margins.get(1).shares.length;
        double[][] overlaps = new double[rows * width][9];
        for (int i = 0; i < hats.rows(); i++) {
            add(overlaps, width, hats.position(block.down(), i), hats.position(block.across(), i), sample.weight(i));
        }
        double[][] gram = new double[rows + width][rows + width];
        forOverlaps(overlaps, width, (cell, other, overlap) -> {
            for (int i : new int[] {cell / width, rows + cell % width}) {
                gram[i][other / width] += overlap;
                gram[i][rows + other % width] += overlap;
            }
        });
        List<double[]> components = Stream.concat(
                        Arrays.stream(pair.down).map(vector -> Arrays.copyOf(vector, gram.length)),
                        Arrays.stream(pair.across)
                                .map(vector -> DoubleStream.concat(
                                                Arrays.stream(new double[rows]), Arrays.stream(vector))
                                        .toArray()))
                .toList();
        double total =
                IntStream.range(0, hats.rows()).mapToDouble(sample::weight).sum();
        return table -> {
            double[] sums = new double[gram.length];
            double[] squares = new double[1];
            forOverlaps(overlaps, width, (cell, other, overlap) -> {
                sums[cell / width] += overlap * table[other];
                sums[rows + cell % width] += overlap * table[other];
                squares[0] += overlap * table[cell] * table[other];
            });
            double bar = SIGNIFICANT * Math.sqrt(squares[0] * total / hats.rows());
            return fit(
                    components.stream()
                            .filter(component -> Math.abs(Vectors.dot(component, sums)) > bar)
                            .toList(),
                    gram,
                    sums);
        };
    }

    /** Solves the normal equations among some vectors, and returns their sum. */
    private static double[] fit(List<double[]> vectors, double[][] gram, double[] sums) {
        double[][] lower = new double[vectors.size()][];
        for (int i = 0; i < lower.length; i++) {
            double[] vector = vectors.get(i);
            double[] product = Arrays.stream(gram)
                    .mapToDouble(row -> Vectors.dot(row, vector))
                    .toArray();
            lower[i] = vectors.subList(0, i + 1).stream()
                    .mapToDouble(other -> Vectors.dot(other, product))
                    .toArray();
            lower[i][i] *= 1 + RIDGE;
        }
        double[] factors = vectors.stream()
                .mapToDouble(vector -> Vectors.dot(vector, sums))
                .toArray();
        Cholesky.of(lower, false).solve(factors);
        double[] fitted = new double[sums.length];
        IntStream.range(0, factors.length).forEach(i -> Vectors.add(fitted, factors[i], vectors.get(i)));
        return fitted;
    }

    private static void add(double[][] overlaps, int width, double down, double across, double weight) {
        for (int r = (int) down; r < down + 1; r++) {
            for (int c = (int) across; c < across + 1; c++) {
                double own = weight * (1 - Math.abs(down - r)) * (1 - Math.abs(across - c));
                for (int s = (int) down; s < down + 1; s++) {
                    for (int d = (int) across; d < across + 1; d++) {
                        overlaps[r * width + c][3 * (s - r) + d - c + 4] +=
                                own * (1 - Math.abs(down - s)) * (1 - Math.abs(across - d));
                    }
                }
            }
        }
    }

    @FunctionalInterface
    private interface Visitor {
        void see(int cell, int other, double overlap);
    }

    private static void forOverlaps(double[][] overlaps, int width, Visitor visitor) {
        for (int cell = 0; cell < overlaps.length; cell++) {
            for (int k = 0; k < 9; k++) {
                if (overlaps[cell][k] != 0) {
                    visitor.see(cell, cell + (k / 3 - 1) * width + k % 3 - 1, overlaps[cell][k]);
                }
            }
        }
    }

    /** Changes the table of each term. */
    void apply(double[][] tables) {
        fits.forEach((t, fit) -> {
            double[] both = fit.apply(tables[t]);
            List<Margin> margins = effects.get(t).margins;
            int rows = margins.get(0).shares.length;
            int width = margins.get(1).shares.length;
            for (int cell = 0; cell < rows * width; cell++) {
                tables[t][cell] -= both[cell / width] + both[rows + cell % width];
            }
            move(Arrays.copyOf(both, rows), margins.get(0).axis, tables);
            move(Arrays.copyOfRange(both, rows, both.length), margins.get(1).axis, tables);
        });
    }

    /** A pair's knots are among those of the curve, which can therefore hold its margin exactly. */
    private void move(double[] values, Axis coarse, double[][] tables) {
        int curve = Objects.requireNonNull(curves.get(coarse.variable()));
        Axis fine = effects.get(curve).lattice.across();
        for (int slot = 0; slot < fine.slots(); slot++) {
            tables[curve][slot] += Components.between(values, coarse.position(fine.value(slot)));
        }
    }
}
