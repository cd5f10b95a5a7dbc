package dev.surestep.models.internal.interop;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.Version;
import dev.surestep.models.internal.data.Alignment;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Variable;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.metrics.Decision;
import dev.surestep.models.internal.metrics.Readout;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.term.Formulas;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import onnx.Onnx.ModelProto;
import onnx.Onnx.TensorProto.DataType;
import org.nd4j.shade.jackson.core.io.JsonStringEncoder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes a model as an ONNX graph of standard operators. It computes in doubles: a float has seven digits, which a
 * feature such as a timestamp spends on its offset alone.
 */
public final class OnnxWriter {
    private static final Logger LOG = LoggerFactory.getLogger(OnnxWriter.class);
    /** Those of ONNX 1.8, the first whose Softmax works along one axis. */
    private static final int OPERATOR_SET = 13;

    private static final int IR_VERSION = 7;
    /** A protobuf message holds 2 GB. */
    private static final long MOST_WEIGHTS = 250_000_000;

    private static final long LARGEST_EXACT_LABEL = (1L << 53) - 1;

    private final OnnxGraph graph = new OnnxGraph();
    private final ModelData model;
    private final Schema inputs;
    private final boolean takesColumns;

    private OnnxWriter(ModelData model, Schema inputs, boolean takesColumns) {
        this.model = model;
        this.inputs = inputs;
        this.takesColumns = takesColumns;
    }

    /** Writes a graph that has an input for each raw column. */
    public static void writeForColumns(ModelData model, Path file) {
        SafeFiles.write(file, new OnnxWriter(model, model.schema(), true).build()::writeTo);
    }

    /** Writes a graph whose input has the columns of {@code inputs}. */
    public static void write(ModelData model, Schema inputs, Path file) {
        long weights = (long) inputs.columns() * model.layers().get(0).outputs()
                + model.layers().stream()
                        .skip(1)
                        .mapToLong(layer -> layer.weights().length)
                        .sum();
        if (weights > MOST_WEIGHTS) {
            throw Limits.exceeded(file.toString(), "weights for one ONNX file", MOST_WEIGHTS);
        }
        SafeFiles.write(file, new OnnxWriter(model, inputs, false).build()::writeTo);
        TableSteps.warnOfLoss(inputs, file);
        if (inputs.columns() != inputs.features()) {
            LOG.warn("{}: the input has a column only for each index that occurred; its metadata lists them", file);
        }
    }

    private ModelProto build() {
        String scores = scores();
        if (model.classes().isEmpty()) {
            graph.output(
                    "prediction",
                    model.link() == Link.LOG
                            ? graph.apply("Exp", scores)
                            : model.link() == Link.LOGIT ? graph.apply("Sigmoid", scores) : scores,
                    DataType.DOUBLE,
                    1);
        } else {
            classify(scores);
        }
        ModelProto.Builder file = ModelProto.newBuilder()
                .setIrVersion(IR_VERSION)
                .setProducerName("surestep")
                .setProducerVersion(Version.NUMBER)
                .setGraph(graph.build());
        file.addOpsetImportBuilder().setVersion(OPERATOR_SET);
        if (graph.encodesTexts()) {
            file.addOpsetImportBuilder().setDomain(OnnxGraph.TEXT_DOMAIN).setVersion(2);
        }
        metadata()
                .forEach((key, value) ->
                        file.addMetadataPropsBuilder().setKey(key).setValue(value));
        return file.build();
    }

    private String scores() {
        Layer first = model.layers().get(0);
        OnnxColumns columns = new OnnxColumns(graph, first.outputs());
        String value = takesColumns ? ofColumns(columns, first) : ofFeatures(columns, first);
        for (Layer layer : model.layers().subList(1, model.layers().size())) {
            value = affine(activate(value), layer);
        }
        List<String> offsets = takesColumns
                ? RawColumns.offsets(model, columns)
                : model.hasOffsets() ? List.of(graph.input("offset", DataType.DOUBLE, 1)) : List.of();
        return offsets.stream().reduce(value, (sum, offset) -> graph.apply("Add", sum, offset));
    }

    private String ofColumns(OnnxColumns columns, Layer layer) {
        RawColumns.addTerms(model, columns, true, "ONNX");
        // A model without terms must still give a row for each.
        Variable any = model.schema().variables().stream()
                .findFirst()
                .orElseThrow(() -> new BadInputException("the model has no column to take"));
        columns.addProduct(
                Formulas.ofColumns(columns, model.schema(), any.column()::equals, "ONNX")
                        .of(any)
                        .value(),
                new double[0]);
        return columns.plus(graph.doubles(layer.biases(), 1, layer.outputs()));
    }

    private String ofFeatures(OnnxColumns columns, Layer layer) {
        String features = graph.input("features", DataType.DOUBLE, inputs.columns());
        int[] stored = Alignment.locate(model.schema(), inputs, "model");
        int[] places = new int[model.schema().columns()];
        IntStream.range(0, stored.length)
                .filter(column -> stored[column] >= 0)
                .forEach(column -> places[stored[column]] = column);
        new Formulas<>(columns, variable -> columns.ofFeatures(features, places, variable))
                .add(model.basis().lattices(), layer.weights(), layer.outputs());
        return columns.plus(affine(
                features,
                layer.rearranged(model.basis().inputsOf(model.schema())).rearranged(stored)));
    }

    private String affine(String input, Layer layer) {
        String product = graph.apply("MatMul", input, graph.doubles(layer.weights(), layer.inputs(), layer.outputs()));
        return graph.apply("Add", product, graph.doubles(layer.biases(), layer.outputs()));
    }

    private String activate(String value) {
        return graph.apply(
                switch (model.activation()) {
                    case RELU -> "Relu";
                    case TANH -> "Tanh";
                    case SIGMOID -> "Sigmoid";
                },
                value);
    }

    private void classify(String scores) {
        List<String> classes = model.classes();
        Readout readout = model.readout();
        Decision decision = readout.decision();
        // One score s becomes the pair (0, s).
        UnaryOperator<String> forEachClass = value ->
                classes.size() > 2 ? value : graph.apply("MatMul", value, graph.doubles(new double[] {0, 1}, 1, 2));
        String byClass = forEachClass.apply(
                !decision.isCalibrated()
                        ? scores
                        : graph.apply(
                                "Add",
                                graph.apply("Mul", scores, graph.doubles(new double[] {decision.slope()})),
                                graph.doubles(decision.shifts(), decision.shifts().length)));
        String contest = classes.size() > 2
                ? byClass
                : forEachClass.apply(graph.apply("Sub", scores, graph.doubles(new double[] {readout.cut()})));
        // ArgMax takes the first of equal scores.
        String order = graph.wholes(readout.ties().stream().mapToLong(c -> c).toArray());
        String ordered = graph.apply("Gather", Map.of("axis", 1), contest, order);
        String winner = graph.apply("Gather", order, graph.apply("ArgMax", Map.of("axis", 1, "keepdims", 0), ordered));
        Optional<long[]> whole = WholeLabels.of(classes, LARGEST_EXACT_LABEL);
        String labels = whole.map(graph::wholes).orElseGet(() -> graph.texts(classes));
        graph.output(
                "label", graph.apply("Gather", labels, winner), whole.isPresent() ? DataType.INT64 : DataType.STRING);
        if (readout.hasProbabilities()) {
            String logs = model.link() == Link.ONE_AGAINST_REST ? logSigmoid(byClass) : byClass;
            graph.output("probabilities", graph.apply("Softmax", logs), DataType.DOUBLE, classes.size());
        }
        graph.output("scores", scores, DataType.DOUBLE, classes.size() > 2 ? classes.size() : 1);
    }

    /** Computes −(max(−s, 0) + log(1 + e^−|s|)), which stays finite where the sigmoid underflows. */
    private String logSigmoid(String scores) {
        String small = graph.apply("Exp", graph.apply("Neg", graph.apply("Abs", scores)));
        String tail = graph.apply("Log", graph.apply("Add", small, graph.doubles(new double[] {1})));
        return graph.apply("Neg", graph.apply("Add", graph.apply("Relu", graph.apply("Neg", scores)), tail));
    }

    private Map<String, String> metadata() {
        Map<String, String> metadata = new LinkedHashMap<>();
        metadata.put("classes", json(model.classes()));
        if (takesColumns) {
            metadata.put("gaps", "NaN or the empty text");
            metadata.put("dates", "seconds since 1970-01-01 00:00 on the local clock");
        } else if (inputs instanceof Schema.Named || inputs.columns() != inputs.features()) {
            metadata.put("feature_names", json(inputs.names()));
        } else {
            metadata.put(
                    "first_index", Integer.toString(Alignment.indexed(inputs).first()));
        }
        model.provenance().forEach((key, value) -> metadata.put("surestep." + key, value));
        return metadata;
    }

    private static String json(List<String> texts) {
        return texts.stream()
                .map(text ->
                        '"' + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(text)) + '"')
                .collect(Collectors.joining(",", "[", "]"));
    }
}
