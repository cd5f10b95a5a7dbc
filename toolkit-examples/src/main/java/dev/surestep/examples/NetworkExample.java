package dev.surestep.examples;

import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Trainer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Trains a network with one hidden layer, saves it, and loads it again. It needs no learning rate or batch size. */
public final class NetworkExample {
    private NetworkExample() {}

    /** Takes a data file with classes. */
    public static void main(String[] arguments) throws IOException {
        Dataset data = Dataset.read(Path.of(arguments.length > 0 ? arguments[0] : "data/digits.svm"));
        int[] rows = IntStream.range(0, data.rows()).toArray();

        Classifier model = Trainer.logistic()
                .withHiddenLayers(64)
                .fit(data.select(Arrays.stream(rows).filter(row -> row % 5 != 0).toArray()));
        System.out.println(model.report());

        Path file = Files.createTempFile("network", ".model");
        model.save(file);
        Dataset test =
                data.select(Arrays.stream(rows).filter(row -> row % 5 == 0).toArray());
        System.out.println("test: " + Classifier.load(file).evaluate(test));
        Files.delete(file);
    }
}
