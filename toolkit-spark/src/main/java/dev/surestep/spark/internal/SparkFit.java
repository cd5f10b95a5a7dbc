package dev.surestep.spark.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.Sample;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.fit.PartitionedFit;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Recipe;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.slf4j.LoggerFactory;

/** One fit to a data frame. Creating it caches and checks the rows, and closing it releases them. */
public final class SparkFit implements AutoCloseable {
    /** Whole vectors that the hungriest solver holds at once, and those of the answers that the driver merges. */
    private static final int VECTORS = 48;

    private final Recipe recipe;
    private final boolean hasOffsets;
    private final Jobs jobs;
    private final Partitioning layout;

    public SparkFit(Dataset<?> data, InputColumns columns, Recipe recipe) {
        this(data, columns, recipe, false);
    }

    /** If the rows may all have one class, {@link #constant} gives their model. */
    public SparkFit(Dataset<?> data, InputColumns columns, Recipe recipe, boolean takesOneClass) {
        this(columns.select(data).javaRDD(), columns, recipe, takesOneClass);
    }

    SparkFit(JavaRDD<Row> data, InputColumns columns, Recipe recipe, boolean takesOneClass) {
        this.recipe = recipe;
        hasOffsets = columns.hasOffsets();
        jobs = new Jobs(data, columns, requireSmooth(recipe.loss()));
        boolean loaded = false;
        try {
            layout = Partitioning.of(jobs.census(), columns, recipe, takesOneClass);
            requireRoom();
            loaded = true;
        } finally {
            if (!loaded) {
                jobs.close();
            }
        }
    }

    /** Refuses a loss with a kink, whose solver keeps a number for each row between passes. */
    public static Loss requireSmooth(Loss loss) {
        if (!loss.isSmooth()) {
            throw new BadInputException(
                    "the " + loss.name() + " loss has a kink, and Spark takes only the smooth losses: "
                            + Losses.names().stream()
                                    .filter(name -> Losses.named(name).isSmooth())
                                    .collect(Collectors.joining(", ")));
        }
        return loss;
    }

    private void requireRoom() {
        int outputs = layout.shape().outputs();
        double weights = (features() + 1.0) * outputs;
        if (weights > Limits.ARRAY
                || VECTORS * Double.BYTES * weights > Runtime.getRuntime().maxMemory()) {
            throw new BadInputException(Text.format(
                    "a model with %,.0f weights needs about %s on the driver, and must have fewer than 2^31. Raise"
                            + " --driver-memory, or use fewer features",
                    weights, Text.bytes(VECTORS * Double.BYTES * weights)));
        }
        for (int p = 0; p < layout.partitions(); p++) {
            if ((layout.starts()[p + 1] - layout.starts()[p]) * outputs > Limits.ARRAY) {
                throw new BadInputException("a partition's rows times the classes reach 2^31; use more partitions");
            }
        }
    }

    public long rows() {
        return layout.shape().rows();
    }

    public int features() {
        return layout.shape().columns();
    }

    public int partitions() {
        return layout.partitions();
    }

    /** Returns the jobs so far, the one that read the rows included. */
    public int jobs() {
        return jobs.count();
    }

    /** Returns the labels that occur, ascending; none for regression. */
    public double[] classes() {
        return layout.classes().clone();
    }

    /** Trains a model whose features go by position and whose classes are the labels. */
    public ModelData train() {
        return train(
                new Schema.Positional(features()),
                Arrays.stream(classes()).mapToObj(Text::number).toList());
    }

    /** Trains on the rows that a raw table has opened. A class whose rows have no weight is left out. */
    public ModelData train(RawTable table) {
        return train(
                table.schema(),
                Arrays.stream(classes())
                        .mapToObj(position -> table.classes().get((int) position))
                        .toList());
    }

    /** Trains a model that has the given names for its features and for {@link #classes}. */
    public ModelData train(Schema schema, List<String> classNames) {

        PartitionedFit fit = new PartitionedFit(
                sparkRows(),
                recipe,
                schema,
                layout.totalWeight(),
                layout.leastSample(),
                count -> jobs.collect(layout, new Sample(0, 0, count)));
        ModelData model = fit.train(classNames, layout.fingerprint());
        if (!model.report().stop().isSuccess()) {
            LoggerFactory.getLogger(SparkFit.class).warn("training ended short: {}", model.report());
        }
        return model;
    }

    /** Returns a model of two classes that is sure of the only one which occurs. */
    public ModelData constant() {
        double only = classes()[0];
        LoggerFactory.getLogger(SparkFit.class)
                .warn("every row has the class {}, so the model always predicts that", Text.number(only));
        Report report = new Report(
                recipe.get(Recipe.SOLVER).name(),
                Stop.NO_MINIMIZER,
                "every row has the class " + Text.number(only),
                0,
                OptionalDouble.empty(),
                0,
                0,
                0,
                Optional.empty());
        // Beyond a score of 745, a double has no probability left for the other class.
        Layer layer = new Layer(new double[features()], new double[] {only == 0 ? -1000 : 1000});
        return Fitting.model(
                new Schema.Positional(features()),
                List.of("0", Text.number(Math.max(1, only))),
                List.of(layer),
                Map.of("loss", recipe.loss().name()),
                recipe,
                report);
    }

    SparkRows sparkRows() {
        return new SparkRows(jobs, layout, hasOffsets);
    }

    @Override
    public void close() {
        jobs.close();
    }
}
