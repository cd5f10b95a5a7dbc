package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.metrics.Predictions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/**
 * Which classes a classifier takes for which. A row counts with its weight, and not at all if the model does not know
 * its class.
 */
public final class Confusion {
    /** With more classes than this, the matrix is too wide to read. */
    private static final int MOST_COLUMNS = 20;

    private final List<String> classes;
    private final Map<Pair, Double> counts = new HashMap<>();
    private final double[] actual;
    private final double[] predicted;

    private record Pair(int actual, int predicted) {}

    Confusion(List<String> classes) {
        this.classes = classes;
        actual = new double[classes.size()];
        predicted = new double[classes.size()];
    }

    /** Counts more rows; only for use before the object is handed out. */
    Confusion add(Predictions predictions) {
        IntUnaryOperator winners = predictions.winners();
        for (int row = 0; row < predictions.rows(); row++) {
            if (predictions.target(row) >= 0) {
                Pair pair = new Pair((int) predictions.target(row), winners.applyAsInt(row));
                counts.merge(pair, predictions.weight(row), Double::sum);
                actual[pair.actual()] += predictions.weight(row);
                predicted[pair.predicted()] += predictions.weight(row);
            }
        }
        return this;
    }

    /** Returns the classes, in the order of the {@link #matrix}. */
    public List<String> classes() {
        return classes;
    }

    /** Returns a row for each true class and a column for each predicted one, as {@link Classifier#classes} has them. */
    public double[][] matrix() {
        Limits.requireMemory("the confusion matrix", (double) Double.BYTES * actual.length * actual.length);
        double[][] matrix = new double[actual.length][actual.length];
        counts.forEach((pair, count) -> matrix[pair.actual()][pair.predicted()] = count);
        return matrix;
    }

    /** Returns the share of the predictions of a class that are right, or NaN if it is never predicted. */
    public double precision(String label) {
        int c = position(label);
        return count(c, c) / predicted[c];
    }

    /** Returns the share of the rows of a class that are found, or NaN if it has none. */
    public double recall(String label) {
        int c = position(label);
        return count(c, c) / actual[c];
    }

    /** Returns the harmonic mean of precision and recall, or NaN if the class neither occurs nor is predicted. */
    public double f1(String label) {
        int c = position(label);
        return 2 * count(c, c) / (actual[c] + predicted[c]);
    }

    private double count(int truth, int prediction) {
        return counts.getOrDefault(new Pair(truth, prediction), 0.0);
    }

    private int position(String label) {
        int exact = classes.indexOf(label);
        int position = exact >= 0 || label.isEmpty()
                ? exact
                : (int) Labels.ofTexts(List.of(label), row -> "label").encode(classes, "label")[0];
        if (position < 0) {
            throw new BadInputException("there is no class '" + label + "'; " + Text.suggest(label, classes));
        }
        return position;
    }

    /** Returns a table with a line for each true class: its precision, recall and F1, and what it was predicted as. */
    @Override
    public String toString() {
        List<String> shown = classes.size() > MOST_COLUMNS ? List.of() : classes;
        List<List<String>> lines = new ArrayList<>();
        lines.add(new ArrayList<>(List.of("class", "precision", "recall", "f1")));
        shown.forEach(label -> lines.get(0).add("as " + label));
        for (int c = 0; c < classes.size(); c++) {
            String label = classes.get(c);
            List<String> line =
                    new ArrayList<>(List.of(label, share(precision(label)), share(recall(label)), share(f1(label))));
            for (int other = 0; other < shown.size(); other++) {
                double count = count(c, other);
                line.add(Text.format(count == Math.rint(count) ? "%,.0f" : "%,.2f", count));
            }
            lines.add(line);
        }
        return Text.table(lines, false);
    }

    private static String share(double value) {
        return Double.isNaN(value) ? "-" : Text.format("%.4f", value);
    }
}
