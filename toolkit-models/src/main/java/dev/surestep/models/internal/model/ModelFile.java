package dev.surestep.models.internal.model;

import dev.surestep.core.Audit;
import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Activation;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.features.FieldEntries;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.models.internal.metrics.Decision;
import dev.surestep.models.internal.term.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** Writes a model into an {@link Archive} and reads it back. {@code docs/formats.md} lists the entries. */
public final class ModelFile {
    public static final String KIND = "model";

    private ModelFile() {}

    public static Archive toArchive(ModelData model) {
        Archive archive = new Archive(KIND);
        archive.putMap("provenance", model.provenance());
        archive.putTexts("classes", model.classes());
        archive.putText("link", model.link().name());
        if (model.layers().size() > 1) {
            archive.putText("activation", model.activation().name());
        }
        archive.putNumbers("ties", model.tieOrder().stream().mapToDouble(c -> c).toArray());
        putSchema(archive, model.schema());
        putReport(archive, model.report());
        for (int i = 0; i < model.layers().size(); i++) {
            archive.putNumbers("layer" + i + ".weights", model.layers().get(i).weights());
            archive.putNumbers("layer" + i + ".biases", model.layers().get(i).biases());
        }
        if (model.link() == Link.LOG || model.hasOffsets()) {
            archive.needVersion(2);
        }
        if (model.link() == Link.LOGIT) {
            archive.needVersion(3);
        }
        if (model.errors() != null) {
            model.errors().putInto(archive);
        }
        model.terms().save(archive);
        model.decision().save(archive);
        return archive;
    }

    public static ModelData fromArchive(Archive archive) {
        Schema schema = schema(archive);
        List<String> classes = archive.texts("classes");
        List<Layer> layers = new ArrayList<>();
        Terms terms = Terms.load(archive, schema);
        int inputs = terms.basis().width(schema);
        for (int i = 0; i == 0 || archive.has("layer" + i + ".biases"); i++) {
            double[] biases = archive.numbers("layer" + i + ".biases");
            double[] weights = archive.numbers("layer" + i + ".weights", (long) inputs * biases.length);
            archive.require(biases.length > 0, "a layer has no outputs");
            archive.require(Vectors.isFinite(weights) && Vectors.isFinite(biases), "a weight is not finite");
            layers.add(new Layer(weights, biases));
            inputs = biases.length;
        }
        archive.require(
                classes.size() != 1 && inputs == (classes.size() > 2 ? classes.size() : 1),
                "its classes do not match its outputs");
        archive.require(new HashSet<>(classes).size() == classes.size(), "a class is listed twice");
        Link link = constant(archive, "link", Link.class);
        archive.require(
                switch (link) {
                    case NONE -> true;
                    case LOGISTIC -> classes.size() >= 2;
                    case ONE_AGAINST_REST -> classes.size() >= 3;
                    case LOG, LOGIT -> classes.isEmpty();
                },
                "its link does not suit its classes");
        return new ModelData(
                schema,
                classes,
                link,
                layers,
                layers.size() > 1 ? constant(archive, "activation", Activation.class) : Activation.RELU,
                archive.map("provenance"),
                report(archive),
                tieOrder(archive, classes.size()),
                Losses.ofModel(archive.map("provenance").getOrDefault("loss", ""), classes.size(), link),
                StandardErrors.from(archive, layers),
                terms,
                Decision.load(archive, classes.size()));
    }

    private static List<Integer> tieOrder(Archive archive, int classes) {
        double[] order = archive.numbers("ties", classes);
        archive.require(
                Arrays.equals(
                        Arrays.stream(order).sorted().toArray(),
                        IntStream.range(0, classes).asDoubleStream().toArray()),
                "ties is not an order of the classes");
        return Arrays.stream(order).mapToObj(c -> (int) c).toList();
    }

    private static void putSchema(Archive archive, Schema schema) {
        if (schema instanceof Schema.Indexed indexed) {
            archive.putNumbers("schema.first", indexed.first());
            archive.putNumbers(
                    "schema.indices",
                    Arrays.stream(indexed.indices()).asDoubleStream().toArray());
        } else if (schema instanceof Schema.Named named) {
            FieldEntries.put(archive, named);
        } else {
            archive.putNumbers("schema.columns", schema.columns());
        }
    }

    private static Schema schema(Archive archive) {
        if (archive.has("schema.indices")) {
            double first = archive.number("schema.first");
            double[] stored = archive.numbers("schema.indices");
            int[] indices = Arrays.stream(stored).mapToInt(index -> (int) index).toArray();
            boolean ascending = IntStream.range(0, indices.length)
                    .allMatch(j -> indices[j] == stored[j] && indices[j] > (j == 0 ? first - 1 : indices[j - 1]));
            archive.require(ascending && (first == 0 || first == 1), "its feature indices are out of order");
            return new Schema.Indexed((int) first, indices);
        }
        if (archive.has("schema.fields")) {
            return FieldEntries.get(archive);
        }
        return new Schema.Positional((int) archive.number("schema.columns"));
    }

    public static void putReport(Archive archive, Report report) {
        archive.putText("report.solver", report.solver());
        archive.putText("report.stop", report.stop().name());
        archive.putText("report.reason", report.reason());
        archive.putNumbers(
                "report.figures", report.objective(), report.passes(), (double) report.iterations(), report.seconds());
        report.relativeGap().ifPresent(gap -> archive.putNumbers("report.gap", gap));
        report.audit().ifPresent(audit -> {
            putCondition(archive, "report.audit.gradient", audit.gradient());
            putCondition(archive, "report.audit.values", audit.values());
            archive.putNumbers("report.audit.ratio", audit.varianceRatio());
        });
    }

    public static Report report(Archive archive) {
        double[] figures = archive.numbers("report.figures", 4);
        Optional<Audit> audit = archive.has("report.audit.ratio")
                ? Optional.of(new Audit(
                        condition(archive, "report.audit.gradient"),
                        condition(archive, "report.audit.values"),
                        archive.number("report.audit.ratio")))
                : Optional.empty();
        return new Report(
                archive.text("report.solver"),
                constant(archive, "report.stop", Stop.class),
                archive.text("report.reason"),
                figures[0],
                archive.has("report.gap") ? OptionalDouble.of(archive.number("report.gap")) : OptionalDouble.empty(),
                figures[1],
                (long) figures[2],
                figures[3],
                audit);
    }

    private static void putCondition(Archive archive, String name, Audit.Condition condition) {
        archive.putNumbers(name, (double) condition.checked(), (double) condition.held(), condition.promised());
    }

    private static Audit.Condition condition(Archive archive, String name) {
        double[] figures = archive.numbers(name, 3);
        return new Audit.Condition((long) figures[0], (long) figures[1], figures[2]);
    }

    private static <E extends Enum<E>> E constant(Archive archive, String name, Class<E> type) {
        String text = archive.text(name);
        return Arrays.stream(type.getEnumConstants())
                .filter(constant -> constant.name().equals(text))
                .findFirst()
                .orElseThrow(() -> archive.damaged(name + " is unknown"));
    }
}
