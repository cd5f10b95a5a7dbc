package dev.surestep.models;

import dev.surestep.core.internal.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Seeded rows that scatter around one centre for each label. About a third of the values are zero. */
record Blobs(double[][] features, double[] labels) {
    /** The labels take turns, so they first occur in the given order. */
    static Blobs of(int rows, int columns, long seed, double... classes) {
        Random random = new Random(seed);
        double[][] centres = new double[classes.length][];
        Arrays.setAll(centres, c -> random.doubles(columns, -0.6, 0.6).toArray());
        double[][] features = new double[rows][columns];
        double[] labels = new double[rows];
        for (int row = 0; row < rows; row++) {
            double[] centre = centres[row % classes.length];
            labels[row] = classes[row % classes.length];
            Arrays.setAll(features[row], j -> random.nextInt(3) == 0 ? 0 : centre[j] + 2 * random.nextDouble() - 1);
        }
        return new Blobs(features, labels);
    }

    /** Takes the labels as a text such as {@code 1 -1}, and leaves the last row without features. */
    static Blobs withEmptyRow(String classes) {
        Blobs blobs = of(
                120,
                6,
                1,
                Arrays.stream(classes.split(" "))
                        .mapToDouble(Double::parseDouble)
                        .toArray());
        Arrays.fill(blobs.features[119], 0);
        return blobs;
    }

    Dataset dataset() {
        return Dataset.of(features, labels);
    }

    Path writeLibsvm(Path file) throws IOException {
        List<String> lines = new ArrayList<>();
        for (int row = 0; row < labels.length; row++) {
            double[] values = features[row];
            lines.add(IntStream.range(0, values.length)
                    .filter(j -> values[j] != 0)
                    .mapToObj(j -> " " + (j + 1) + ":" + values[j])
                    .collect(Collectors.joining("", Text.number(labels[row]), "")));
        }
        return Files.write(file, lines);
    }

    /** Returns what any kind of model predicts for these rows, as numbers. */
    double[] predictions(Model model) {
        return model instanceof Classifier classifier
                ? Arrays.stream(classifier.predict(dataset()))
                        .mapToDouble(Double::parseDouble)
                        .toArray()
                : ((Regressor) model).predict(dataset());
    }
}
