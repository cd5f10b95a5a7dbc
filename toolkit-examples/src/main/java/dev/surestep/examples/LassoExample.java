package dev.surestep.examples;

import dev.surestep.models.Dataset;
import dev.surestep.models.Regressor;
import dev.surestep.models.Trainer;
import dev.surestep.models.Tuner;
import dev.surestep.models.Tuning;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Fits the lasso with a penalty picked by cross-validation, and lists its largest weights. */
public final class LassoExample {
    private LassoExample() {}

    /** Takes a data file with numeric labels. */
    public static void main(String[] arguments) {
        Dataset data = Dataset.read(Path.of(arguments.length > 0 ? arguments[0] : "data/diabetes.svm"));

        Tuning<Regressor> tuning = Tuner.of(Trainer.squared()).withL1Ratio(1).fit(data);

        System.out.println(tuning);
        System.out.println(tuning.model().report());
        double[] weights = tuning.model().weights()[0];
        List<String> names = tuning.model().featureNames();
        IntStream.range(0, weights.length)
                .filter(j -> weights[j] != 0)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -Math.abs(weights[j])))
                .limit(5)
                .forEach(j -> System.out.printf("feature %s: %.4g%n", names.get(j), weights[j]));
    }
}
