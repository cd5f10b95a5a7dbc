package dev.surestep.models;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/** Rows of sparse 0/1 features whose labels follow a logistic model, with few positives. */
record Skewed(double[][] features, String[] labels) {
    static Skewed of(int rows, int columns) {
        Random random = new Random(7);
        double[] truth = IntStream.range(0, columns)
                .mapToDouble(j -> j % 2 == 0 ? 0 : j % 4 == 1 ? 1 : -1)
                .toArray();
        double[][] features = new double[rows][columns];
        String[] labels = new String[rows];
        for (int row = 0; row < rows; row++) {
            double score = -1.5;
            for (int j = 0; j < columns; j++) {
                features[row][j] = random.nextDouble() < 0.5 / (1 + j / 4.0) ? 1 : 0;
                score += features[row][j] * truth[j];
            }
            labels[row] = random.nextDouble() < 1 / (1 + Math.exp(-score)) ? "yes" : "no";
        }
        return new Skewed(features, labels);
    }

    Dataset data() {
        return Dataset.of(features, labels);
    }

    long count(String label) {
        return Arrays.stream(labels).filter(label::equals).count();
    }
}
