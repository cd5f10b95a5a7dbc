package dev.surestep.examples;

import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Trainer;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** Trains logistic regression on four fifths of a file, and tests it on the rest. */
public final class LogisticExample {
    private LogisticExample() {}

    /** Takes a data file with classes. */
    public static void main(String[] arguments) {
        Dataset data = Dataset.read(Path.of(arguments.length > 0 ? arguments[0] : "data/breast-cancer.svm"));
        Dataset train = data.select(
                IntStream.range(0, data.rows()).filter(row -> row % 5 != 0).toArray());
        Dataset test = data.select(
                IntStream.range(0, data.rows()).filter(row -> row % 5 == 0).toArray());

        Classifier model = Trainer.logistic().fit(train);

        System.out.println(model.report());
        System.out.println("test: " + model.evaluate(test));
        System.out.println("the first test row is of class " + model.predict(test)[0]);
    }
}
