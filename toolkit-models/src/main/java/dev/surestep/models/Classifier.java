package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.metrics.Readout;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.model.RowScorer;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** A model that predicts a class. Labels keep the spelling that they had in the training data. */
public final class Classifier extends Model {
    /** Picking from an array takes no branch, which a list of two does. */
    private final String[] labels;

    private final Readout readout;

    Classifier(ModelData data) {
        super(data);
        readout = data.readout();
        labels = data.classes().toArray(String[]::new);
    }

    /**
     * Reads a model file that holds a classifier.
     *
     * @throws BadInputException if the file is missing, damaged or holds something else
     */
    public static Classifier load(Path file) {
        return expect(Model.load(file), file.toString());
    }

    /** Reads a stream to its end as {@link #load(Path)} reads a file, and leaves it open. */
    public static Classifier load(InputStream stream) {
        return expect(Model.load(stream), "the stream");
    }

    private static Classifier expect(Model model, String source) {
        if (model instanceof Classifier classifier) {
            return classifier;
        }
        throw new BadInputException(source + ": the model predicts a number, not a class");
    }

    /** Returns the classes, sorted. Of two, the score speaks for the second. */
    public List<String> classes() {
        return data.classes();
    }

    /**
     * Returns the one of two classes that the threshold and metrics such as average precision are about: the second, unless training
     * named it.
     */
    public Optional<String> positiveClass() {
        return labels.length == 2 ? Optional.of(labels[readout.positive()]) : Optional.empty();
    }

    /** Returns the probability from which the positive class is predicted, if training set one. Otherwise the likeliest class is. */
    public OptionalDouble threshold() {
        return data.decision().hasThreshold()
                ? OptionalDouble.of(Link.LOGIT.mean(data.decision().logOdds()))
                : OptionalDouble.empty();
    }

    /** Returns whether the probabilities are corrected; see {@link Trainer#withCalibration}. */
    public boolean isCalibrated() {
        return data.decision().isCalibrated();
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
        RowScorer scorer = scorer();
        return scorer.outputs() == 1
                ? labels[readout.winner(scorer.score(indices, values))]
                : label(scores(indices, values));
    }

    /** Returns the class of one row of a table; see {@link #scores(Map)}. */
    public String predict(Map<String, ?> row) {
        return label(scores(row));
    }

    /** Returns the class of one row of a table; see {@link #scores(Record)}. */
    public String predict(Record row) {
        return label(scores(row));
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

    /** Returns the probabilities of one row of a table; see {@link #probabilities(Dataset)} and {@link #scores(Map)}. */
    public double[] probabilities(Map<String, ?> row) {
        return probabilitiesOf(scores(row));
    }

    /** Returns the probabilities of one row of a table; see {@link #probabilities(Dataset)} and {@link #scores(Record)}. */
    public double[] probabilities(Record row) {
        return probabilitiesOf(scores(row));
    }

    /** Compares the predictions on labelled rows with the labels, for the confusion matrix, precision, recall and F1. */
    public Confusion confusion(Dataset rows) {
        return assess(rows).confusion().orElseThrow();
    }

    String label(double[] scores) {
        return labels[readout.winner(scores)];
    }

    double[] probabilitiesOf(double[] scores) {
        if (!readout.hasProbabilities()) {
            throw new BadInputException(
                    "this model gives no probabilities; train with the logistic loss for those, or with "
                            + Hint.CALIBRATE);
        }
        return Arrays.stream(readout.logProbabilities(scores)).map(Math::exp).toArray();
    }
}
