package dev.surestep.spark;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Model;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.models.internal.cluster.PortableModel;
import dev.surestep.spark.internal.Fitted;
import org.apache.spark.ml.classification.ProbabilisticClassifier;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.shared.HasWeightCol;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/**
 * Logistic regression on a column of vectors, with the softmax for more than two classes, or a support vector
 * machine under the squared hinge {@link #loss}, whose model writes no probability column. As everywhere in {@code
 * spark.ml}, labels are whole numbers from 0.
 *
 * <pre>{@code
 * SurestepClassificationModel model = new SurestepClassifier().setRegParam(1e-4).fit(frame);
 * }</pre>
 */
public final class SurestepClassifier
        extends ProbabilisticClassifier<Vector, SurestepClassifier, SurestepClassificationModel>
        implements SurestepParams<SurestepClassifier>, HasWeightCol, DefaultParamsWritable {
    private static final long serialVersionUID = 1;

    private final String uid;

    /** Creates an estimator with the default parameters. */
    public SurestepClassifier() {
        this(Identifiable.randomUID("surestepClassifier"));
    }

    /** Creates an estimator with a given identifier, as Spark does to copy or load one. */
    public SurestepClassifier(String uid) {
        this(Uid.announce(uid));
    }

    private SurestepClassifier(Uid uid) {
        this.uid = uid.take();
        Stages.setDefaults(this);
    }

    /** Returns a reader of saved estimators. */
    public static MLReader<SurestepClassifier> read() {
        return new DefaultParamsReader<>();
    }

    /** Reads a saved estimator. */
    public static SurestepClassifier load(String path) {
        return read().load(path);
    }

    @Override
    public String uid() {
        return Uid.orAnnounced(uid);
    }

    @Override
    public SurestepClassificationModel fit(Dataset<?> data) {
        return Stages.takesRawColumns(this)
                ? copyValues(
                                model(Stages.fitRaw(this, data, getLabelCol(), null))
                                        .setParent(this),
                                ParamMap.empty())
                        .withoutUndefinedColumns()
                : super.fit(data);
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return Stages.schema(this, schema, getFeaturesCol(), getLabelCol(), super::transformSchema);
    }

    private SurestepClassificationModel model(Model data) {
        return new SurestepClassificationModel(Uid.announce(uid), new Fitted(data));
    }

    @Override
    public SurestepClassificationModel train(Dataset<?> data) {
        int declared = Stages.declaredClasses(data, getLabelCol());
        try (ClusterFit fit = Stages.open(this, data, getFeaturesCol(), getLabelCol(), null, declared > 1)) {
            for (double label : fit.classes()) {
                if (label < 0 || label % 1 != 0 || label >= Limits.CLASSES) {
                    throw new BadInputException(Text.format(
                            "column '%s': the label %s is not a whole number from 0 to %,d; StringIndexer makes those",
                            getLabelCol(), Text.number(label), Limits.CLASSES - 1));
                }
            }
            Model trained = fit.classes().length == 1 ? fit.constant() : fit.train();
            return model(
                            declared == 0
                                    ? trained
                                    : new PortableModel(trained)
                                            .withProvenance(
                                                    SurestepClassificationModel.DECLARED_CLASSES,
                                                    Integer.toString(declared)))
                    .withoutUndefinedColumns();
        }
    }

    @Override
    public SurestepClassifier copy(ParamMap extra) {
        return defaultCopy(extra);
    }

    @Override
    public Param<String> weightCol() {
        return SurestepParams.super.weightCol();
    }

    /** Is Scala's own and not API. */
    @Override
    @SuppressWarnings("checkstyle:MethodName")
    public void org$apache$spark$ml$param$shared$HasWeightCol$_setter_$weightCol_$eq(Param<String> param) {}
}
