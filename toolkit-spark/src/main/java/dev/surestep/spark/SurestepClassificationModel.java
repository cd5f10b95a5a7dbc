package dev.surestep.spark;

import dev.surestep.core.BadInputException;
import dev.surestep.models.Classifier;
import dev.surestep.models.Internals;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.spark.internal.Fitted;
import java.util.Arrays;
import org.apache.spark.ml.classification.ProbabilisticClassificationModel;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import scala.Tuple3;

/**
 * What a {@link SurestepClassifier} fits. Entry i of the raw prediction and of the probability belongs to label i. A
 * label below the largest that training never saw has probability 0.
 */
public final class SurestepClassificationModel
        extends ProbabilisticClassificationModel<Vector, SurestepClassificationModel>
        implements SurestepParams<SurestepClassificationModel>, MLWritable {
    private static final long serialVersionUID = 1;

    private final String uid;
    private final Fitted fitted;
    private final int[] labels;

    SurestepClassificationModel(Uid uid, Fitted fitted) {
        this.uid = uid.take();
        this.fitted = fitted;
        labels = fitted.data().classes().stream().mapToInt(Integer::parseInt).toArray();
        Stages.setDefaults(this);
    }

    /** Returns a reader of saved models. */
    public static MLReader<SurestepClassificationModel> read() {
        return Stages.reader(SurestepClassificationModel.class, SurestepClassificationModel::new);
    }

    /** Reads a saved model. */
    public static SurestepClassificationModel load(String path) {
        return read().load(path);
    }

    /** Returns the same model for use without Spark, with its weights and its report. It ignores thresholds. */
    public Classifier toSurestep() {
        return (Classifier) Internals.model(fitted.data());
    }

    @Override
    public String uid() {
        return Uid.orAnnounced(uid);
    }

    @Override
    public int numClasses() {
        return labels[labels.length - 1] + 1;
    }

    @Override
    public int numFeatures() {
        return fitted.layer().inputs();
    }

    /** Returns each label's score; for two classes these are −z and z, as in MLlib. */
    @Override
    public Vector predictRaw(Vector features) {
        double[] scores = fitted.scores(features, getFeaturesCol());
        double[] raw = new double[numClasses()];
        Arrays.fill(raw, Double.NEGATIVE_INFINITY);
        for (int c = 0; c < labels.length; c++) {
            raw[labels[c]] = scores.length > 1 ? scores[c] : (2 * c - 1) * scores[0];
        }
        return new DenseVector(raw);
    }

    @Override
    public Vector raw2probabilityInPlace(Vector raw) {
        if (fitted.data().link() == Link.NONE) {
            throw new BadInputException(
                    "this model gives no probabilities, so it takes no probabilityCol and no thresholds; use the logistic loss for those");
        }
        double[] values = raw.toDense().values();
        double[] scores = Arrays.stream(labels, labels.length == 2 ? 1 : 0, labels.length)
                .mapToDouble(label -> values[label])
                .toArray();
        double[] logs = fitted.data().link().logProbabilities(scores);
        double[] probabilities = new double[values.length];
        for (int c = 0; c < labels.length; c++) {
            probabilities[labels[c]] = Math.exp(logs[c]);
        }
        return new DenseVector(probabilities);
    }

    @Override
    public SurestepClassificationModel copy(ParamMap extra) {
        return copyValues(new SurestepClassificationModel(Uid.announce(uid), fitted), extra)
                .setParent(parent());
    }

    /** Is Spark's own and not API. Java cannot inherit its two declarations, whose generic types differ. */
    @Override
    @SuppressWarnings({"rawtypes", "unchecked"})
    public Tuple3 findSummaryModel() {
        return super.findSummaryModel();
    }

    @Override
    public MLWriter write() {
        return Stages.writer(this, fitted);
    }
}
