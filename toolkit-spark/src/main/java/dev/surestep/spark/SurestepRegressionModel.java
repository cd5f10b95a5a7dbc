package dev.surestep.spark;

import dev.surestep.models.Regressor;
import dev.surestep.spark.internal.Fitted;
import dev.surestep.spark.internal.InputColumns;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.RegressionModel;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** What a {@link SurestepRegressor} fits. */
public final class SurestepRegressionModel extends RegressionModel<Vector, SurestepRegressionModel>
        implements SurestepParams<SurestepRegressionModel>, MLWritable {
    private static final long serialVersionUID = 1;

    private final String uid;
    private final Fitted fitted;

    SurestepRegressionModel(Uid uid, Fitted fitted) {
        this.uid = uid.take();
        this.fitted = fitted;
        Stages.setDefaults(this);
    }

    /** Returns a reader of saved models. */
    public static MLReader<SurestepRegressionModel> read() {
        return Stages.reader(SurestepRegressionModel.class, SurestepRegressionModel::new);
    }

    /** Reads a saved model. */
    public static SurestepRegressionModel load(String path) {
        return read().load(path);
    }

    /** Returns the same model for use without Spark, with its weights and its report. */
    public Regressor toSurestep() {
        return (Regressor) fitted.portable().model();
    }

    /** The column that {@code transform} adds to each score. {@link #predict} adds nothing. */
    public Param<String> offsetCol() {
        return Stages.offsetCol(this);
    }

    /** Sets {@link #offsetCol}. */
    public SurestepRegressionModel setOffsetCol(String value) {
        return Stages.with(this, offsetCol(), value);
    }

    @Override
    public String uid() {
        return Uid.orAnnounced(uid);
    }

    @Override
    public int numFeatures() {
        return fitted.portable().features();
    }

    @Override
    public double predict(Vector features) {
        return fitted.portable().mean(fitted.scores(features, getFeaturesCol())[0]);
    }

    @Override
    public Dataset<Row> transform(Dataset<?> data) {
        return super.transform(Stages.takesRawColumns(this) ? fitted.withFeatures(data, getFeaturesCol()) : data);
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return Stages.schema(this, schema, getFeaturesCol(), getLabelCol(), super::transformSchema);
    }

    /** Is Spark's own and not API. */
    @Override
    public Dataset<Row> transformImpl(Dataset<?> data) {
        String offset = Stages.column(this, offsetCol());
        if (offset == null) {
            return super.transformImpl(data);
        }
        Fitted shipped = fitted;
        String features = getFeaturesCol();
        UDF2<Vector, Double, Double> predict = (row, shift) -> shipped.predict(row, features, shift, offset);
        return data.withColumn(
                getPredictionCol(),
                functions
                        .udf(predict, DataTypes.DoubleType)
                        .apply(InputColumns.find(data, features), InputColumns.number(data, offset)));
    }

    @Override
    public SurestepRegressionModel copy(ParamMap extra) {
        return copyValues(new SurestepRegressionModel(Uid.announce(uid), fitted), extra)
                .setParent(parent());
    }

    @Override
    public MLWriter write() {
        return Stages.writer(this, fitted);
    }
}
