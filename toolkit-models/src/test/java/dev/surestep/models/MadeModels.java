package dev.surestep.models;

import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;

/** Models with given or random weights, for tests that need no training. */
final class MadeModels {
    private MadeModels() {}

    static Model of(Schema schema, List<String> classes, Link link, Activation activation, List<Layer> layers) {
        Report report = new Report(
                "auto", Stop.CONVERGED, "made up", 0.5, OptionalDouble.of(1e-7), 3, 4, 0.25, Optional.empty());
        return Model.of(new ModelData(schema, classes, link, layers, activation, Map.of("seed", "1"), report));
    }

    /** Returns a model without intercepts whose scores are a row's own values. */
    static Model identity(String... classes) {
        int width = classes.length > 2 ? classes.length : 1;
        double[] weights = IntStream.range(0, width * width)
                .mapToDouble(at -> at % (width + 1) == 0 ? 1 : 0)
                .toArray();
        return of(
                new Schema.Positional(width),
                List.of(classes),
                classes.length == 0 ? Link.NONE : Link.LOGISTIC,
                Activation.RELU,
                List.of(new Layer(weights, new double[width])));
    }

    static Model random(long seed, Schema schema, List<String> classes, Activation activation, int... hidden) {
        Random random = new Random(seed);
        List<Layer> layers = new ArrayList<>();
        for (int i = 0; i <= hidden.length; i++) {
            int inputs = i == 0 ? schema.columns() : hidden[i - 1];
            int outputs = i < hidden.length ? hidden[i] : classes.size() > 2 ? classes.size() : 1;
            layers.add(new Layer(
                    random.doubles((long) inputs * outputs, -2, 2).toArray(),
                    random.doubles(outputs, -0.3, 0.3).toArray()));
        }
        return of(schema, classes, classes.isEmpty() ? Link.NONE : Link.LOGISTIC, activation, layers);
    }
}
