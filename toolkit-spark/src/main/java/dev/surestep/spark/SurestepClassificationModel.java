package dev.surestep.spark;

import dev.surestep.core.BadInputException;
import dev.surestep.models.Classifier;
import dev.surestep.spark.internal.Fitted;
import java.util.Arrays;
import org.apache.spark.ml.classification.ProbabilisticClassificationModel;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import scala.Tuple3;

/**
 * What a {@link SurestepClassifier} fits. Entry i of the raw prediction and of the probability belongs to label i. A label that
 * training never saw has probability 0, if it is below the largest or the column's metadata declares it. Labels of text are numbered
 * in the order of {@link Classifier#classes}.
 */
public final class SurestepClassificationModel
        extends ProbabilisticClassificationModel<Vector, SurestepClassificationModel>
        implements SurestepParams<SurestepClassificationModel>, MLWritable {
    private static final long serialVersionUID = 1;

    /** The key of the provenance that holds the number of classes in the label's metadata. */
    static final String DECLARED_CLASSES = "spark-classes";

    private final String uid;
    private final Fitted fitted;
    private final int[] labels;
    private final int classCount;

    SurestepClassificationModel(Uid uid, Fitted fitted) {
        this.uid = uid.take();
        this.fitted = fitted;
        labels = fitted.portable().classIndices();
        classCount = Math.max(
                labels[labels.length - 1] + 1,
                Integer.parseInt(fitted.portable().model().provenance().getOrDefault(DECLARED_CLASSES, "0")));
        Stages.setDefaults(this);
    }

    SurestepClassificationModel withoutUndefinedColumns() {
        return !fitted.portable().hasProbabilities() ? setProbabilityCol("") : this;
    }

    @Override
    public Dataset<Row> transform(Dataset<?> data) {
        return super.transform(Stages.takesRawColumns(this) ? fitted.withFeatures(data, getFeaturesCol()) : data);
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return Stages.schema(this, schema, getFeaturesCol(), getLabelCol(), super::transformSchema);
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
        return (Classifier) fitted.portable().model();
    }

    @Override
    public String uid() {
        return Uid.orAnnounced(uid);
    }

    @Override
    public int numClasses() {
        return classCount;
    }

    @Override
    public int numFeatures() {
        return fitted.portable().features();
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
        if (!fitted.portable().hasProbabilities()) {
            throw new BadInputException(
                    "this model gives no probabilities, so it takes no probabilityCol and no thresholds; use the logistic loss for those");
        }
        double[] values = raw.toDense().values();
        double[] scores = Arrays.stream(labels, labels.length == 2 ? 1 : 0, labels.length)
                .mapToDouble(label -> values[label])
                .toArray();
        double[] logs = fitted.portable().logProbabilities(scores);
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
