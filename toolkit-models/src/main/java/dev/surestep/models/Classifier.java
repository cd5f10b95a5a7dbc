package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.model.ModelData;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** A model that predicts a class. Labels keep the spelling that they had in the training data. */
public final class Classifier extends Model {
    Classifier(ModelData data) {
        super(data);
    }

    /**
     * Reads a model file that holds a classifier.
     *
     * @throws BadInputException if the file is missing, damaged or holds something else
     */
    public static Classifier load(Path file) {
        if (Model.load(file) instanceof Classifier classifier) {
            return classifier;
        }
        throw new BadInputException(file + ": the model predicts a number, not a class");
    }

    /** Returns the classes, sorted. Of two, the second is the positive one. */
    public List<String> classes() {
        return data.classes();
    }

    /** Returns the class of each row. */
    public String[] predict(Dataset rows) {
        return Arrays.stream(scores(rows)).map(this::label).toArray(String[]::new);
    }

    /** Returns the class of one row; see {@link #scores(double[])}. */
    public String predict(double[] row) {
        return label(scores(row));
    }

    /** Returns the class of one sparse row; see {@link #scores(int[], double[])}. */
    public String predict(int[] indices, double[] values) {
        return label(scores(indices, values));
    }

    /**
     * Returns each row's probabilities, in the order of {@link #classes}.
     *
     * @throws BadInputException if the model was trained with a loss that gives none
     */
    public double[][] probabilities(Dataset rows) {
        return Arrays.stream(scores(rows)).map(this::probabilitiesOf).toArray(double[][]::new);
    }

    /** Returns the probabilities of one row; see {@link #probabilities(Dataset)}. */
    public double[] probabilities(double[] row) {
        return probabilitiesOf(scores(row));
    }

    /** Returns the probabilities of one sparse row; see {@link #probabilities(Dataset)}. */
    public double[] probabilities(int[] indices, double[] values) {
        return probabilitiesOf(scores(indices, values));
    }

    private String label(double[] scores) {
        return classes().get(data.winner(scores));
    }

    private double[] probabilitiesOf(double[] scores) {
        if (data.link() == Link.NONE) {
            throw new BadInputException("this model gives no probabilities; train with the logistic loss for those");
        }
        return Arrays.stream(data.link().logProbabilities(scores))
                .map(Math::exp)
                .toArray();
    }
}
