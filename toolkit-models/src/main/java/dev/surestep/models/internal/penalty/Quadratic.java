package dev.surestep.models.internal.penalty;

import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.matrix.Cholesky;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The smooth part of a penalty, xᵀQx/2, where Q is a diagonal plus dense blocks on some columns. It leaves the intercepts out. */
public final class Quadratic {
    /** A block with a smaller pivot, beside its diagonal, is too near singular to invert. */
    private static final double LEAST_PIVOT = 1e-6;

    private final PerEntry ridge;
    private final List<Block> blocks;
    private final int outputs;
    private final int weights;

    /** The block of each column, or null; empty if there are no blocks. */
    private final @Nullable Block[] blockOf;

    private final Memo<List<Cholesky>> factors = new Memo<>();

    /** A symmetric matrix on adjacent columns, the same for each output. */
    record Block(int first, double[][] matrix) {
        int size() {
            return matrix.length;
        }
    }

    Quadratic(PerEntry ridge, List<Block> blocks, int outputs) {
        this.ridge = ridge;
        this.blocks = blocks;
        this.outputs = outputs;
        weights = ridge.count();
        blockOf = new Block[blocks.isEmpty() ? 0 : weights / outputs];
        blocks.forEach(block -> Arrays.fill(blockOf, block.first, block.first + block.size(), block));
    }

    private @Nullable Block blockOf(int j) {
        return j < blockOf.length * outputs ? blockOf[j / outputs] : null;
    }

    public int weights() {
        return weights;
    }

    /** Returns Q without its blocks. */
    public PerEntry ridge() {
        return ridge;
    }

    public boolean isDiagonal() {
        return blocks.isEmpty();
    }

    public boolean isZero() {
        return ridge.isAll(0) && isDiagonal();
    }

    /** Returns the l2 for which Q is l2 times the identity, or 0 if there is none. */
    public double evenStrength() {
        return isDiagonal() && ridge.isEven() ? ridge.common() : 0;
    }

    public boolean isCoupled(int j) {
        return blockOf(j) != null;
    }

    public double diagonal(int j) {
        Block block = blockOf(j);
        return ridge.at(j) + (block == null ? 0 : block.matrix[j / outputs - block.first][j / outputs - block.first]);
    }

    /** Returns this plus a diagonal. */
    public Quadratic plus(PerEntry more) {
        return new Quadratic(ridge.with(more, weights, 0, Double::sum), blocks, outputs);
    }

    /** Returns this with each strength of the ridge changed. */
    Quadratic withRidge(DoubleUnaryOperator change) {
        return new Quadratic(
                ridge.with(ridge, weights, 0, (strength, same) -> change.applyAsDouble(strength)), blocks, outputs);
    }

    /** Adds Q·x to a sum. */
    public void addTimes(double[] x, double[] sum) {
        for (int j = 0, end = ridge.isAll(0) ? 0 : weights; j < end; j++) {
            sum[j] += ridge.at(j) * x[j];
        }
        for (Block block : blocks) {
            for (int c = 0; c < outputs; c++) {
                double[] part = gather(x, block, c);
                for (int i = 0; i < part.length; i++) {
                    sum[(block.first + i) * outputs + c] += Vectors.dot(block.matrix[i], part);
                }
            }
        }
    }

    public double[] times(double[] x) {
        double[] product = new double[x.length];
        addTimes(x, product);
        return product;
    }

    /** Returns aᵀQb. */
    public double between(double[] a, double[] b) {
        return isZero()
                ? 0
                : evenStrength() > 0 ? evenStrength() * Vectors.dot(a, b, weights) : Vectors.dot(a, times(b), weights);
    }

    /** Returns the entries off the diagonal in the row of one of some ascending coordinates, among them; null if there are none. */
    public @Nullable Coupling coupling(int[] coordinates, int i) {
        Block block = blockOf(coordinates[i]);
        if (block == null) {
            return null;
        }
        int output = coordinates[i] % outputs;
        int[] others = IntStream.range(block.first, block.first + block.size())
                .map(column -> Arrays.binarySearch(coordinates, column * outputs + output))
                .filter(place -> place >= 0 && place != i)
                .toArray();
        double[] row = block.matrix[coordinates[i] / outputs - block.first];
        return new Coupling(
                others,
                Arrays.stream(others)
                        .mapToDouble(place -> row[coordinates[place] / outputs - block.first])
                        .toArray());
    }

    /** Adds one row of Q's lower triangle among some ascending coordinates. */
    public void addRow(int[] coordinates, int i, double[] row) {
        row[i] += diagonal(coordinates[i]);
        Coupling coupling = coupling(coordinates, i);
        for (int e = 0; coupling != null && e < coupling.places.length && coupling.places[e] < i; e++) {
            row[coupling.places[e]] += coupling.entries[e];
        }
    }

    /** The places of some coordinates, and their entries in one row of Q. */
    public record Coupling(int[] places, double[] entries) {
        public double times(double[] vector) {
            double sum = 0;
            for (int e = 0; e < places.length; e++) {
                sum += entries[e] * vector[places[e]];
            }
            return sum;
        }
    }

    /** Returns rᵀQ⁻¹r over the columns of the blocks; infinite if one of them is singular. */
    double inverseForm(double[] vector) {
        List<Cholesky> all = factors.get(this::factor);
        double sum = all.size() < blocks.size() * outputs ? Double.POSITIVE_INFINITY : 0;
        for (int at = 0; at < all.size(); at++) {
            double[] part = gather(vector, blocks.get(at / outputs), at % outputs);
            double[] solution = part.clone();
            all.get(at).solve(solution);
            sum += Vectors.dot(part, solution);
        }
        return sum;
    }

    /** Returns a factor for each block and output, or none if one is singular. */
    private List<Cholesky> factor() {
        List<Cholesky> made = new ArrayList<>();
        for (int at = 0; at < blocks.size() * outputs; at++) {
            Block block = blocks.get(at / outputs);
            int first = block.first * outputs + at % outputs;
            double[][] lower = new double[block.size()][];
            for (int i = 0; i < lower.length; i++) {
                lower[i] = Arrays.copyOf(block.matrix[i], i + 1);
                lower[i][i] += ridge.at(first + i * outputs);
            }
            Cholesky factor = Cholesky.of(lower, false);
            if (factor.hasLostPivot()
                    || IntStream.range(0, lower.length)
                            .anyMatch(
                                    i -> !(factor.pivot(i) > LEAST_PIVOT * Math.sqrt(diagonal(first + i * outputs))))) {
                return List.of();
            }
            made.add(factor);
        }

        return made;
    }

    private double[] gather(double[] x, Block block, int output) {
        double[] part = new double[block.size()];
        for (int i = 0; i < part.length; i++) {
            part[i] = x[(block.first + i) * outputs + output];
        }
        return part;
    }

    /** Returns vectors v with Q's blocks equal to Σ v·vᵀ, each as long as the weights that it reaches. */
    public Stream<double[]> rootsOfBlocks() {
        return blocks.stream().flatMap(block -> {
            double[][] lower = new double[block.size()][];
            Arrays.setAll(lower, i -> Arrays.copyOf(block.matrix[i], i + 1));
            Cholesky.of(lower, false);
            return IntStream.range(0, lower.length * outputs).mapToObj(at -> {
                double[] row = lower[at / outputs];
                double[] root = new double[(block.first + row.length) * outputs];
                for (int i = 0; i < row.length; i++) {
                    root[(block.first + i) * outputs + at % outputs] = row[i];
                }
                return root;
            });
        });
    }
}
