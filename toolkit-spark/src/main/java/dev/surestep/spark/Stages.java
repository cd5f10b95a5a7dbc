package dev.surestep.spark;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Checks;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.spark.internal.Fitted;
import dev.surestep.spark.internal.InputColumns;
import dev.surestep.spark.internal.SparkFit;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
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

    /** Reads the rows for a fit with an estimator's parameters. */
    static SparkFit open(
            SurestepParams<?> stage, Dataset<?> data, String features, String label, @Nullable String offset) {
        Loss loss = Losses.named(stage.getOrDefault(stage.loss()));
        if (loss.classifies() != classifies(stage)) {
            throw new BadInputException("the " + loss.name() + " loss is for "
                    + (loss.classifies() ? "SurestepClassifier" : "SurestepRegressor"));
        }
        Recipe recipe = new Recipe(loss)
                .with(Recipe.INTERCEPT, (Boolean) stage.getOrDefault(stage.fitIntercept()))
                .with(Recipe.SOLVER, solver(stage));
        double l1Share = number(stage, stage.elasticNetParam());
        if (stage.isDefined(stage.regParam())) {
            double strength = Checks.nonNegative("regParam", number(stage, stage.regParam()));
            recipe = recipe.with(Recipe.L1, strength * l1Share).with(Recipe.L2, strength * (1 - l1Share));
        } else if (l1Share > 0) {
            throw new BadInputException("elasticNetParam shares out regParam, so set that too");
        }

        return new SparkFit(
                data,
                new InputColumns(List.of(features), label, column(stage, stage.weightCol()), offset, null),
                recipe);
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
