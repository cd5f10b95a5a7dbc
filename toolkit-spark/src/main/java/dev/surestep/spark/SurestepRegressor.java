package dev.surestep.spark;

import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.spark.internal.Fitted;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.shared.HasWeightCol;
import org.apache.spark.ml.regression.Regressor;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/** Regression on a column of vectors: least squares or another smooth {@link #loss}, with L2, L1 or both. */
public final class SurestepRegressor extends Regressor<Vector, SurestepRegressor, SurestepRegressionModel>
        implements SurestepParams<SurestepRegressor>, HasWeightCol, DefaultParamsWritable {
    private static final long serialVersionUID = 1;

    private final String uid;

    /** Creates an estimator with the default parameters. */
    public SurestepRegressor() {
        this(Identifiable.randomUID("surestepRegressor"));
    }

    /** Creates an estimator with a given identifier, as Spark does to copy or load one. */
    public SurestepRegressor(String uid) {
        this(Uid.announce(uid));
    }

    private SurestepRegressor(Uid uid) {
        this.uid = uid.take();
        Stages.setDefaults(this);
    }

    /** Returns a reader of saved estimators. */
    public static MLReader<SurestepRegressor> read() {
        return new DefaultParamsReader<>();
    }

    /** Reads a saved estimator. */
    public static SurestepRegressor load(String path) {
        return read().load(path);
    }

    /** The column that is added to each score, such as the logarithm of an exposure. By default there is none. */
    public Param<String> offsetCol() {
        return Stages.offsetCol(this);
    }

    /** Sets {@link #offsetCol}. */
    public SurestepRegressor setOffsetCol(String value) {
        return Stages.with(this, offsetCol(), value);
    }

    @Override
    public String uid() {
        return Uid.orAnnounced(uid);
    }

    @Override
    public SurestepRegressionModel fit(Dataset<?> data) {
        if (!Stages.takesRawColumns(this)) {
            return super.fit(data);
        }
        Fitted fitted = new Fitted(Stages.fitRaw(this, data, getLabelCol(), Stages.column(this, offsetCol())));
        return copyValues(new SurestepRegressionModel(Uid.announce(uid), fitted).setParent(this), ParamMap.empty());
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return Stages.schema(this, schema, getFeaturesCol(), getLabelCol(), super::transformSchema);
    }

    @Override
    public SurestepRegressionModel train(Dataset<?> data) {
        try (ClusterFit fit =
                Stages.open(this, data, getFeaturesCol(), getLabelCol(), Stages.column(this, offsetCol()), false)) {
            Fitted fitted = new Fitted(fit.train());
            return new SurestepRegressionModel(Uid.announce(uid), fitted);
        }
    }

    @Override
    public SurestepRegressor copy(ParamMap extra) {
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
