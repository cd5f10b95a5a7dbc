package dev.surestep.models.proof;

import dev.surestep.core.Solver;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Backstage;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Trainer;
import dev.surestep.models.internal.penalty.BlockPenalty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A small problem with a seeded mix of what trips solvers up. Classes are numbered from 0. */
final class AwkwardProblem {
    /** Between them, these reach every form of the Hessian and every kind of block. */
    enum Form {
        NARROW,
        WIDE,
        SPARSE,
        CATEGORIES
    }

    /** Each column's factor on the strengths, and its bounds. */
    final double[] factors;

    final double[] lower;
    final double[] upper;

    /** A penalty matrix on the columns from 1 on, which may be empty. */
    double[][] block = {};

    private final Form form;
    final String loss;
    final int classes;
    final double[][] rows;
    final double[] labels;
    final double[] weights;
    final double l2;
    final double l1;
    final boolean intercept;
    private final Random random;
    private final List<String> features = new ArrayList<>();
    private final boolean warm;

    AwkwardProblem(long seed, List<String> losses, boolean mayLackPenalty) {
        this(seed, losses, mayLackPenalty, Form.NARROW, false);
    }

    AwkwardProblem(long seed, List<String> losses, boolean mayLackPenalty, Form form, boolean mayVaryPenalty) {
        this.form = form;
        random = new Random(Seeds.mix(seed, 0));
        loss = losses.get(random.nextInt(losses.size()));
        classes = loss.equals("logistic") || loss.endsWith("hinge") ? 2 + 2 * random.nextInt(2) : 0;
        rows = switch (form) {
            case NARROW -> new double[(int) between(30, 20_000)][3 + random.nextInt(8)];
            case WIDE -> new double[(int) between(30, 120)][(int) between(150, 600)];
            case SPARSE -> new double[(int) between(200, 900)][(int) between(900, 1500)];
            case CATEGORIES -> new double[(int) between(2000, 5000)][40 + random.nextInt(30)];
        };
        intercept = !has("no intercept", 0.15);
        fillRows();
        labels = labels();
        distortColumns();
        if (has("sorted rows", 0.3)) {
            sortByLabel();
        }
        weights = weights();
        int penalty = random.nextInt(mayLackPenalty && form != Form.WIDE && form != Form.SPARSE ? 4 : 3);
        l2 = penalty == 0 || penalty == 2 ? (random.nextBoolean() ? 1.0 / rows.length : between(1e-6, 1)) : 0;
        l1 = penalty == 1 || penalty == 2 ? between(1e-5, 0.1) : 0;
        warm = has("warm start", 0.2);
        int width = rows[0].length;
        factors = DoubleStream.generate(() -> 1).limit(width).toArray();
        lower = DoubleStream.generate(() -> Double.NEGATIVE_INFINITY)
                .limit(width)
                .toArray();
        upper = DoubleStream.generate(() -> Double.POSITIVE_INFINITY)
                .limit(width)
                .toArray();
        if (mayVaryPenalty) {
            varyPenalty();
        }
    }

    private void varyPenalty() {
        if (has("factors", 0.25)) {
            Arrays.setAll(factors, j -> between(0.03, 30));
            factors[2] = has("a free column", 0.5) ? 0 : factors[2];
        }
        if (has("bounds", 0.25)) {
            for (int j = 0; j < lower.length; j++) {
                int kind = random.nextInt(5);
                lower[j] = kind == 0 ? 0 : kind == 1 ? -between(1e-4, 1) : lower[j];
                upper[j] = kind == 1 || kind == 2 ? between(1e-4, 1) : upper[j];
            }
        }
        if (has("block", 0.2)) {
            int size = Math.min(8, lower.length - 1);
            double strength = between(1e-5, 1);
            block = new double[size][size];
            for (int i = 0; i < size; i++) {
                for (int j = 0; j < size; j++) {
                    block[i][j] = strength * (i == j ? 2.01 : Math.abs(i - j) == 1 ? -1 : 0);
                }
            }
        }
    }

    /** Returns whether some weight can grow at no cost. */
    boolean mayRecede() {
        return l1 + l2 == 0 || factors[2] == 0;
    }

    /** Words, of which some documents have very many; or fields of two to five levels, after three numbers. */
    private void thinOut() {
        boolean counts = form == Form.SPARSE && has("counts", 0.5);
        for (double[] row : rows) {
            Arrays.fill(row, form == Form.SPARSE ? 0 : 3, row.length, 0);
            double repeats = counts ? Math.floor(Math.pow(1 - random.nextDouble(), -0.7)) : 0.3;
            for (int word = 0; form == Form.SPARSE && word < 12; word++) {
                row[(int) Math.pow(row.length, random.nextDouble()) - 1] += repeats;
            }
            for (int first = 3, levels = 2;
                    form == Form.CATEGORIES && first < row.length;
                    first += levels, levels = 2 + first % 4) {
                row[Math.min(row.length - 1, first + (int) (levels * Math.pow(random.nextDouble(), 2)))] = 1;
            }
        }
    }

    private boolean has(String feature, double chance) {
        return random.nextDouble() < chance && features.add(feature);
    }

    private double between(double low, double high) {
        return low * Math.pow(high / low, random.nextDouble());
    }

    private void fillRows() {
        double correlation = random.nextInt(3);
        boolean rare = has("rare feature", 0.3);
        double share = Math.max(0.002, 2.0 / rows.length);
        for (double[] row : rows) {
            double common = correlation * random.nextGaussian();
            Arrays.setAll(row, j -> (common + random.nextGaussian()) / Math.hypot(1, correlation));
            row[0] = !rare ? row[0] : random.nextDouble() < share ? 1 : 0;
        }
        if (form == Form.SPARSE || form == Form.CATEGORIES) {
            thinOut();
        }
    }

    private double[] labels() {
        double noise = has("exact fit", 0.15) ? 0 : between(0.1, 2);
        double[][] rules = new double[Math.max(1, classes)][];
        Arrays.setAll(
                rules,
                c -> random.doubles(rows[0].length, -1, 1)
                        .map(weight -> form == Form.NARROW ? weight : weight / (form == Form.WIDE ? 8 : 2))
                        .toArray());
        double[] made = new double[rows.length];
        double unit = classes == 0 && has("large labels", 0.2) ? 1e4 : 1;
        for (int i = 0; i < made.length; i++) {
            double best = Double.NEGATIVE_INFINITY;
            for (int c = 0; c < rules.length; c++) {
                double score = Vectors.dot(rules[c], rows[i]) + noise * random.nextGaussian();
                made[i] = classes == 0 ? unit * number(score) : score > best ? c : made[i];
                best = Math.max(best, score);
            }
        }
        if (classes > 0 && has("rare class", 0.3)) {
            double kept = Math.max(0.004, 4.0 / rows.length);
            Arrays.setAll(made, i -> made[i] == 1 && random.nextDouble() > kept ? 0 : made[i]);
        }
        for (int c = 0; c < classes; c++) {
            made[c] = c;
        }
        return made;
    }

    private double number(double given) {
        double score = Math.min(12, given);
        if (loss.equals("gamma")) {
            return Math.exp(score / 2);
        }
        return loss.equals("poisson") || loss.startsWith("tweedie") ? Math.floor(2 * Math.exp(score / 2)) : score + 3;
    }

    private void distortColumns() {
        int width = rows[0].length;
        double[] units = new double[width];
        double[] offsets = new double[width];
        int numbers = form == Form.NARROW || form == Form.WIDE ? width : 3;
        boolean raw = has("units", 0.5);
        Arrays.setAll(units, j -> raw && j < numbers ? between(1e-3, 1e4) : 1);
        Arrays.setAll(
                offsets, j -> raw && j > 0 && j < numbers && random.nextBoolean() ? units[j] * between(1, 100) : 0);
        if (has("timestamps", 0.25)) {
            boolean millis = random.nextBoolean();
            offsets[1] = millis ? 1.7e12 : 1.7e9;
            units[1] = (millis ? 1000 : 1) * between(60, 3e7);
        }
        for (double[] row : rows) {
            Arrays.setAll(row, j -> row[j] * units[j] + offsets[j]);
        }
        if (has("huge cell", 0.25)) {
            rows[random.nextInt(rows.length)][random.nextInt(width)] = 999_999;
        }
        if (has("twin columns", 0.25)) {
            int original = random.nextInt(width - 1);
            Arrays.stream(rows).forEach(row -> row[width - 1] = row[original]);
        }
    }

    private void sortByLabel() {
        double[][] oldRows = rows.clone();
        double[] oldLabels = labels.clone();
        Integer[] order = IntStream.range(0, rows.length).boxed().toArray(Integer[]::new);
        Arrays.sort(order, Comparator.comparingDouble(i -> oldLabels[i]));
        Arrays.setAll(rows, i -> oldRows[order[i]]);
        Arrays.setAll(labels, i -> oldLabels[order[i]]);
    }

    private double[] weights() {
        double[] made = new double[rows.length];
        Arrays.fill(made, 1);
        if (classes > 0 && has("class weights", 0.35)) {
            double[] counts = new double[classes];
            Arrays.stream(labels).forEach(label -> counts[(int) label]++);
            double[] factors = new double[classes];
            boolean balanced = random.nextBoolean();
            Arrays.setAll(factors, c -> balanced ? rows.length / counts[c] / classes : between(0.01, 100));
            Arrays.setAll(made, i -> factors[(int) labels[i]]);
        } else if (has("heavy rows", 0.15)) {
            Arrays.setAll(made, i -> random.nextDouble() < 0.002 ? 2000 : 1);
        }
        return made;
    }

    Dataset dataset() {
        return Dataset.of(rows, labels).withRowWeights(weights);
    }

    /** A warm start comes from the same rows under another penalty, or in other units. */
    Trainer<Model> trainer() {
        Trainer<Model> trainer = Trainer.named(loss).withL2(l2).withL1(l1).withIntercept(intercept);
        if (!warm) {
            return trainer;
        }
        double unit = rows.length % 2 == 0 ? 1 : 1e-3;
        double[][] other = Arrays.stream(rows)
                .map(row -> Arrays.stream(row).map(value -> unit * value).toArray())
                .toArray(double[][]::new);
        return trainer.withWarmStart(trainer.withL1(0).withL2(1e-3).fit(Dataset.of(other, labels)));
    }

    /** Fits the problem with all its penalties, of which the block has no public way. */
    Model fit(Solver solver) {
        Trainer<Model> trainer = trainer();
        for (int j = 0; j < factors.length; j++) {
            trainer = factors[j] == 1 ? trainer : trainer.withPenaltyFactor(Integer.toString(j + 1), factors[j]);
            trainer = lower[j] < -1e9 && upper[j] > 1e9
                    ? trainer
                    : trainer.withBounds(Integer.toString(j + 1), lower[j], upper[j]);
        }
        return Backstage.fit(
                trainer.withSolver(solver),
                dataset(),
                block.length == 0 ? List.of() : List.of(new BlockPenalty(1, block)));
    }

    public String toString() {
        return Text.format(
                "%s/%d, %d x %d, l2 %.1e, l1 %.1e, %s", loss, classes, rows.length, rows[0].length, l2, l1, features);
    }
}
