package dev.surestep.spark;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.models.internal.task.Additive;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.spark.internal.Fitted;
import dev.surestep.spark.internal.InputColumns;
import dev.surestep.spark.internal.RawTable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.BinaryAttribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** What the estimators and models share, which they cannot inherit because each must extend a class of Spark's. */
final class Stages {
    private static final String MODEL_FILE = "surestep.model";

    private Stages() {}

    static void setDefaults(SurestepParams<?> stage) {
        stage.setDefault(stage.loss(), classifies(stage) ? "logistic" : "squared");
        stage.setDefault(stage.elasticNetParam(), 0.0);
        stage.setDefault(stage.fitIntercept(), true);
        stage.setDefault(stage.additive(), false);
        stage.setDefault(stage.tol(), 1e-6);
        stage.setDefault(stage.seed(), 1L);
        stage.setDefault(stage.solver(), "auto");
    }

    private static boolean classifies(SurestepParams<?> stage) {
        return stage instanceof SurestepClassifier || stage instanceof SurestepClassificationModel;
    }

    @SuppressWarnings("unchecked") // Each of the permitted classes names itself as T.
    static <T, V> T with(SurestepParams<T> stage, Param<V> param, V value) {
        return (T) stage.set(param, value);
    }

    static boolean takesRawColumns(SurestepParams<?> stage) {
        return stage.get(stage.inputCols()).getOrElse(() -> new String[0]).length > 0;
    }

    /** Reads the rows for a fit to a column of vectors. */
    static ClusterFit open(
            SurestepParams<?> stage,
            Dataset<?> data,
            String features,
            String label,
            @Nullable String offset,
            boolean takesOneClass) {
        return new InputColumns(List.of(features), label, column(stage, stage.weightCol()), offset, null)
                .open(data, recipe(stage), takesOneClass);
    }

    /** Fits to the raw columns. */
    static Model fitRaw(SurestepParams<?> stage, Dataset<?> data, String label, @Nullable String offset) {
        Recipe recipe = recipe(stage);
        String weight = column(stage, stage.weightCol());
        ReadOptions options = ReadOptions.defaults().withLabel(label);
        options = weight == null ? options : options.withWeightColumn(weight);
        options = offset == null ? options : options.withOffsetColumn(offset);
        List<String> names = Stream.concat(
                        Stream.of(stage.getOrDefault(stage.inputCols())), Stream.of(weight, offset, label))
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        RawTable table = new RawTable(
                data.select(names.stream()
                        .map(name -> InputColumns.find(data, name))
                        .toArray(Column[]::new)),
                names,
                options,
                recipe.classifies());
        try (ClusterFit fit = table.open(recipe, null)) {
            return fit.train(table.encoding());
        }
    }

    /** Returns a schema after a stage, given what Spark makes of one that has vectors of features and numbers for labels. */
    static StructType schema(
            SurestepParams<?> stage,
            StructType schema,
            String features,
            String label,
            UnaryOperator<StructType> usual) {
        String weight = column(stage, stage.weightCol());
        List<String> names = List.of(schema.fieldNames());
        if (stage instanceof Estimator && weight != null && !weight.contains(".") && !names.contains(weight)) {
            throw new BadInputException("there is no column '" + weight + "'; " + Text.suggest(weight, names));
        }
        if (!takesRawColumns(stage)) {
            return usual.apply(schema);
        }
        StructType encoded = new StructType(Stream.of(schema.fields())
                        .filter(field -> !field.name().equals(features))
                        .toArray(StructField[]::new))
                .add(features, SQLDataTypes.VectorType());
        StructField[] all = usual.apply(new StructType(Stream.of(encoded.fields())
                        .map(field -> field.name().equals(label)
                                ? DataTypes.createStructField(label, DataTypes.DoubleType, true)
                                : field)
                        .toArray(StructField[]::new)))
                .fields();
        System.arraycopy(encoded.fields(), 0, all, 0, encoded.length());
        return new StructType(all);
    }

    /** Returns the number of classes that a column of labels declares, or 0. */
    static int declaredClasses(Dataset<?> data, String label) {
        Attribute attribute = Attribute.fromStructField(
                data.select(InputColumns.find(data, label)).schema().fields()[0]);
        return attribute instanceof NominalAttribute nominal
                        && nominal.getNumValues().isDefined()
                ? (Integer) nominal.getNumValues().get()
                : attribute instanceof BinaryAttribute ? 2 : 0;
    }

    private static Recipe recipe(SurestepParams<?> stage) {
        Recipe recipe = new Recipe(stage.getOrDefault(stage.loss()));
        if (recipe.classifies() != classifies(stage)) {
            throw new BadInputException("the " + recipe.loss().name() + " loss is for "
                    + (recipe.classifies() ? "SurestepClassifier" : "SurestepRegressor"));
        }
        recipe = recipe.with(Recipe.INTERCEPT, (Boolean) stage.getOrDefault(stage.fitIntercept()))
                .with(Recipe.SOLVER, solver(stage));
        double l1Share = number(stage, stage.elasticNetParam());
        if (stage.isDefined(stage.regParam())) {
            double strength = Checks.nonNegative("regParam", number(stage, stage.regParam()));
            recipe = recipe.with(Recipe.L1, strength * l1Share).with(Recipe.L2, strength * (1 - l1Share));
        } else if (l1Share > 0) {
            throw new BadInputException("elasticNetParam shares out regParam, so set that too");
        }
        if ((Boolean) stage.getOrDefault(stage.additive())
                || stage.isDefined(stage.maxPairs())
                || stage.isDefined(stage.monotone())) {
            Additive wishes = stage.isDefined(stage.maxPairs())
                    ? Additive.FREE.withMostPairs((Integer) stage.getOrDefault(stage.maxPairs()))
                    : Additive.FREE;
            recipe = recipe.with(
                    Recipe.ADDITIVE,
                    wishes.withDirections(List.of(stage.get(stage.monotone()).getOrElse(() -> new String[0]))));
        }
        return recipe.checked();
    }

    /** Returns the column that a parameter names, or null if it is not set or empty. */
    static @Nullable String column(Params stage, Param<String> param) {
        return stage.isDefined(param) && !stage.getOrDefault(param).isEmpty() ? stage.getOrDefault(param) : null;
    }

    static Param<String> offsetCol(Params stage) {
        return new Param<>(stage.uid(), "offsetCol", "the column that is added to the score; if unset or empty, none");
    }

    private static Solver solver(SurestepParams<?> stage) {
        Solver solver = Solver.named(stage.getOrDefault(stage.solver()))
                .withTolerance(number(stage, stage.tol()))
                .withSeed((Long) stage.getOrDefault(stage.seed()));
        for (String setting : stage.get(stage.solverSettings()).getOrElse(() -> new String[0])) {
            String[] halves = setting.split("=", 2);
            if (halves.length < 2) {
                throw new BadInputException("solverSettings takes key=value, but has '" + setting + "'");
            }
            solver = solver.with(halves[0], halves[1]);
        }
        if (stage.isDefined(stage.maxPasses())) {
            solver = solver.withMaxPasses(number(stage, stage.maxPasses()));
        }
        return stage.isDefined(stage.maxSeconds()) ? solver.withMaxSeconds(number(stage, stage.maxSeconds())) : solver;
    }

    private static double number(Params stage, DoubleParam param) {
        return (Double) stage.getOrDefault(param);
    }

    /** Returns a writer of Spark's usual metadata, with an ordinary model file beside it. */
    static MLWriter writer(Params model, Fitted fitted) {
        return new DefaultParamsWriter(model) {
            @Override
            public void saveImpl(String folder) {
                super.saveImpl(folder);
                try {
                    fitted.save(new Path(folder, MODEL_FILE), sparkSession());
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
        };
    }

    static <M extends Params> MLReader<M> reader(Class<M> type, BiFunction<Uid, Fitted, M> create) {
        return new MLReader<>() {
            @Override
            @SuppressWarnings("deprecation")
            public M load(String folder) {
                // Spark 3.5 lacks the overload that takes a session.
                DefaultParamsReader.Metadata metadata =
                        DefaultParamsReader.loadMetadata(folder, sparkSession().sparkContext(), type.getName());
                try {
                    Fitted fitted = Fitted.load(new Path(folder, MODEL_FILE), sparkSession());
                    M model = create.apply(Uid.announce(metadata.uid()), fitted);
                    metadata.getAndSetParams(model, Option.empty());
                    return model;
                } catch (IOException e) {
                    throw new BadInputException(folder + ": cannot read " + MODEL_FILE + ": " + e.getMessage(), e);
                }
            }
        };
    }
}
