package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.model.ModelData;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;

/** A model that predicts a number: its score or, under the Poisson, gamma and Tweedie losses, the mean exp(score). */
public final class Regressor extends Model {
    Regressor(ModelData data) {
        super(data);
    }

    /**
     * Reads a model file that holds a regressor.
     *
     * @throws BadInputException if the file is missing, damaged or holds something else
     */
    public static Regressor load(Path file) {
        return expect(Model.load(file), file.toString());
    }

    /** Reads a stream to its end as {@link #load(Path)} reads a file, and leaves it open. */
    public static Regressor load(InputStream stream) {
        return expect(Model.load(stream), "the stream");
    }

    private static Regressor expect(Model model, String source) {
        if (model instanceof Regressor regressor) {
            return regressor;
        }
        throw new BadInputException(source + ": the model predicts a class, not a number");
    }

    /** Returns the prediction for each row. */
    public double[] predict(Dataset rows) {
        return Arrays.stream(scores(rows))
                .mapToDouble(scores -> data.link().mean(scores[0]))
                .toArray();
    }

    /** Returns the prediction for one row; see {@link #scores(double[])}. */
    public double predict(double[] row) {
        return data.link().mean(scores(row)[0]);
    }

    /** Returns the prediction for one sparse row; see {@link #scores(int[], double[])}. */
    public double predict(int[] indices, double[] values) {
        return data.link().mean(scorer().score(indices, values));
    }

    /** Returns the prediction for one row of a table; see {@link #scores(Map)}. */
    public double predict(Map<String, ?> row) {
        return data.link().mean(scores(row)[0]);
    }

    /** Returns the prediction for one row of a table; see {@link #scores(Record)}. */
    public double predict(Record row) {
        return data.link().mean(scores(row)[0]);
    }
}
