package dev.surestep.spark.internal;

import dev.surestep.models.Internals;
import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Recipe;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The one local Spark of a test run. It uses Kryo, the stricter serializer, and gives each task three attempts. */
public final class LocalSpark {
    public static final SparkSession SPARK = SparkSession.builder()
            .master("local[2,3]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.ui.enabled", false)
            .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
            .config("spark.sql.shuffle.partitions", 2)
            .config("spark.sql.files.minPartitionNum", 1)
            .config("spark.sql.codegen.wholeStage", false)
            .getOrCreate();

    public static final InputColumns COLUMNS = new InputColumns(List.of("features"), "label", "weight", null, null);

    private static final StructType SCHEMA = new StructType()
            .add("label", DataTypes.DoubleType)
            .add("weight", DataTypes.DoubleType)
            .add("features", SQLDataTypes.VectorType());

    private LocalSpark() {}

    /** Cuts rows of label, weight and features into consecutive partitions. */
    public static JavaRDD<Row> spread(List<Row> rows, int partitions) {
        // Rows that were parallelized would travel again with every task of every job.
        JavaSparkContext context = JavaSparkContext.fromSparkContext(SPARK.sparkContext());
        Broadcast<List<Row>> shared = context.broadcast(new ArrayList<>(rows));
        int count = rows.size();
        return context.parallelize(
                        new ArrayList<>(IntStream.range(0, partitions).boxed().toList()), partitions)
                .flatMap(p -> shared.value()
                        .subList(count * p / partitions, count * (p + 1) / partitions)
                        .iterator());
    }

    public static Dataset<Row> frame(JavaRDD<Row> rows) {
        return SPARK.createDataFrame(rows, SCHEMA);
    }

    public static ModelData fit(Dataset<Row> frame, Recipe recipe) {
        try (ClusterFit fit = COLUMNS.open(frame, recipe, false)) {
            return Internals.data(fit.train());
        }
    }
}
