package dev.surestep.models.internal.cluster;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.Sample;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Internals;
import dev.surestep.models.Model;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.fit.PartitionedFit;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.task.Recipe;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;

/** One fit to the rows of a cluster. Creating it caches and checks the rows, and closing it releases them. */
public final class ClusterFit implements AutoCloseable {
    /** Whole vectors that the hungriest solver holds at once, and those of the answers that the driver merges. */
    private static final int VECTORS = 48;

    private final Recipe recipe;
    private final boolean hasOffsets;
    private final Cluster cluster;
    private final Partitioning layout;

    /** If the rows may all have one class, {@link #constant} gives their model. */
    public ClusterFit(Cluster cluster, ColumnRoles columns, Recipe recipe, boolean takesOneClass) {
        this.recipe = recipe;
        hasOffsets = columns.hasOffsets();
        this.cluster = cluster;
        boolean loaded = false;
        try {
            requireSmooth(recipe.loss());
            layout = Partitioning.of(
                    cluster.collect((shard, partition) -> Optional.of(shard.census)), columns, recipe, takesOneClass);
            requireRoom();
            loaded = true;
        } finally {
            if (!loaded) {
                cluster.close();
            }
        }
    }

    /** Refuses a loss with a kink, whose solver keeps a number for each row between passes. */
    public static void requireSmooth(Loss loss) {
        if (!loss.isSmooth()) {
            throw new BadInputException(
                    "the " + loss.name() + " loss has a kink, and Spark takes only the smooth losses: "
                            + Losses.names().stream()
                                    .filter(name -> Losses.named(name).isSmooth())
                                    .collect(Collectors.joining(", ")));
        }
    }

    /** Returns some distinct labels in the order in which a model lists its classes. */
    public static List<String> classesOf(List<String> labels, String source) {
        if (labels.size() > Limits.CLASSES) {
            throw Limits.exceeded(source, "classes", Limits.CLASSES);
        }
        if (labels.size() < 2) {
            throw new BadInputException(source + ": classification needs two classes, but there is only " + labels);
        }
        Comparator<String> alphabetical = Comparator.naturalOrder();
        boolean areNumbers = labels.stream().noneMatch(label -> Double.isNaN(Labels.number(label)));
        return labels.stream()
                .sorted(
                        areNumbers
                                ? Comparator.comparingDouble(Labels::number).thenComparing(alphabetical)
                                : alphabetical)
                .toList();
    }

    private void requireRoom() {
        int outputs = layout.shape().outputs();
        double weights = (features() + 1.0) * outputs;
        if (weights > Limits.ARRAY
                || VECTORS * Double.BYTES * weights > Runtime.getRuntime().maxMemory()) {
            throw new BadInputException(Text.format(
                    "a model with %,.0f weights needs about %s on the driver, and must have fewer than 2^31. Raise"
                            + " spark.driver.memory, or use fewer features",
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
        return cluster.jobs();
    }

    /** Returns the labels that occur, ascending; none for regression. */
    public double[] classes() {
        return layout.classes().clone();
    }

    /** Trains a model whose features go by position and whose classes are the labels. */
    public Model train() {
        return train(Text::number);
    }

    /** Does the same with another name for each label. */
    public Model train(DoubleFunction<String> names) {
        return train(new Schema.Positional(features()), names);
    }

    /** Trains on the rows that an encoding has made. A class whose rows have no weight is left out. */
    public Model train(RawEncoding raw) {
        return train(raw.schema(), position -> raw.classes().get((int) position));
    }

    private Model train(Schema schema, DoubleFunction<String> names) {

        PartitionedFit fit = new PartitionedFit(
                clusterRows(),
                recipe,
                schema,
                layout.totalWeight(),
                layout.leastSample(),
                count -> clusterRows().collect(new Sample(0, 0, count)));
        Model model = Internals.model(
                fit.train(Arrays.stream(classes()).mapToObj(names).toList(), layout.fingerprint()));
        if (!model.report().stop().isSuccess()) {
            LoggerFactory.getLogger(ClusterFit.class).warn("training ended short: {}", model.report());
        }
        return model;
    }

    /** Returns a model of two classes that is sure of the only one which occurs. */
    public Model constant() {
        double only = classes()[0];
        LoggerFactory.getLogger(ClusterFit.class)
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
        return Internals.model(Fitting.model(
                new Schema.Positional(features()),
                List.of("0", Text.number(Math.max(1, only))),
                List.of(layer),
                Map.of("loss", recipe.loss().name()),
                recipe,
                report));
    }

    public ClusterRows clusterRows() {
        return new ClusterRows(cluster, layout, hasOffsets);
    }

    @Override
    public void close() {
        cluster.close();
    }
}
