package dev.surestep.models.proof;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Trainer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A small problem with a seeded mix of what trips solvers up. Classes are numbered from 0. */
final class AwkwardProblem {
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
        random = new Random(Seeds.mix(seed, 0));
        loss = losses.get(random.nextInt(losses.size()));
        classes = loss.equals("logistic") || loss.endsWith("hinge") ? 2 + 2 * random.nextInt(2) : 0;
        rows = new double[(int) between(30, 20_000)][3 + random.nextInt(8)];
        intercept = !has("no intercept", 0.15);
        fillRows();
        labels = labels();
        distortColumns();
        if (has("sorted rows", 0.3)) {
            sortByLabel();
        }
        weights = weights();
        int penalty = random.nextInt(mayLackPenalty ? 4 : 3);
        l2 = penalty == 0 || penalty == 2 ? (random.nextBoolean() ? 1.0 / rows.length : between(1e-6, 1)) : 0;
        l1 = penalty == 1 || penalty == 2 ? between(1e-5, 0.1) : 0;
        warm = has("warm start", 0.2);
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
    }

    private double[] labels() {
        double noise = has("exact fit", 0.15) ? 0 : between(0.1, 2);
        double[][] rules = new double[Math.max(1, classes)][];
        Arrays.setAll(rules, c -> random.doubles(rows[0].length, -1, 1).toArray());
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

    private double number(double score) {
        if (loss.equals("gamma")) {
            return Math.exp(score / 2);
        }
        return loss.equals("poisson") || loss.startsWith("tweedie") ? Math.floor(2 * Math.exp(score / 2)) : score + 3;
    }

    private void distortColumns() {
        int width = rows[0].length;
        double[] units = new double[width];
        double[] offsets = new double[width];
        boolean raw = has("units", 0.5);
        Arrays.setAll(units, j -> raw ? between(1e-3, 1e4) : 1);
        Arrays.setAll(offsets, j -> raw && j > 0 && random.nextBoolean() ? units[j] * between(1, 100) : 0);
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

    @Override
    public String toString() {
        return Text.format(
                "%s/%d, %d x %d, l2 %.1e, l1 %.1e, %s", loss, classes, rows.length, rows[0].length, l2, l1, features);
    }
}
