package dev.surestep.models.internal.interop;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import onnx.Onnx.AttributeProto;
import onnx.Onnx.GraphProto;
import onnx.Onnx.NodeProto;
import onnx.Onnx.TensorProto;
import onnx.Onnx.TensorProto.DataType;
import onnx.Onnx.TypeProto;
import onnx.Onnx.ValueInfoProto;
import org.nd4j.shade.protobuf.ByteString;
import org.nd4j.shade.protobuf.UnsafeByteOperations;

/** Builds an ONNX graph on the protobuf classes that ND4J ships. Values are known by name, and each method returns one. */
final class OnnxGraph {
    static final String TEXT_DOMAIN = "ai.onnx.ml";

    /** Sets inner names apart from those of a user's columns. */
    private static final String INNER = "surestep/";

    private final Set<String> inputs = new HashSet<>();
    private final GraphProto.Builder graph = GraphProto.newBuilder().setName("surestep");

    /** Declares a matrix with any number of rows, unless it has been. */
    String input(String name, DataType type, int columns) {
        if (inputs.add(name)) {
            graph.addInput(describe(name, type, columns));
        }
        return name;
    }

    /** Returns the code of each text, or another. */
    String encode(String texts, Map<String, Integer> codes, int other) {
        String name = apply("LabelEncoder", Map.of("default_int64", other), texts);
        NodeProto.Builder node = graph.getNodeBuilder(graph.getNodeCount() - 1).setDomain(TEXT_DOMAIN);
        node.addAttributeBuilder()
                .setName("keys_strings")
                .setType(AttributeProto.AttributeType.STRINGS)
                .addAllStrings(
                        codes.keySet().stream().map(ByteString::copyFromUtf8).toList());
        node.addAttributeBuilder()
                .setName("values_int64s")
                .setType(AttributeProto.AttributeType.INTS)
                .addAllInts(codes.values().stream().map(Long::valueOf).toList());
        return name;
    }

    boolean encodesTexts() {
        return graph.getNodeOrBuilderList().stream()
                .anyMatch(node -> node.getDomain().equals(TEXT_DOMAIN));
    }

    /** Declares an output with any number of rows, each of the given shape. */
    void output(String name, String value, DataType type, int... rowShape) {
        graph.addNodeBuilder().setOpType("Identity").addInput(value).addOutput(name);
        graph.addOutput(describe(name, type, rowShape));
    }

    String apply(String operator, String... inputs) {
        return apply(operator, Map.of(), inputs);
    }

    String apply(String operator, Map<String, Integer> attributes, String... inputs) {
        String name = INNER + operator.toLowerCase(Locale.ROOT) + graph.getNodeCount();
        NodeProto.Builder node = graph.addNodeBuilder()
                .setOpType(operator)
                .addAllInput(List.of(inputs))
                .addOutput(name);
        // Sorted, so that a model always gives the same bytes.
        new TreeMap<>(attributes)
                .forEach((key, value) -> node.addAttributeBuilder()
                        .setName(key)
                        .setType(AttributeProto.AttributeType.INT)
                        .setI(value));
        return name;
    }

    /** Adds a row-major constant. */
    String doubles(double[] values, int... shape) {
        ByteBuffer bytes = ByteBuffer.allocate(values.length * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asDoubleBuffer().put(values);
        return constant(DataType.DOUBLE, shape)
                .setRawData(UnsafeByteOperations.unsafeWrap(bytes.array()))
                .getName();
    }

    String wholes(long[] values) {
        return constant(DataType.INT64, values.length)
                .addAllInt64Data(Arrays.stream(values).boxed().toList())
                .getName();
    }

    String texts(List<String> values) {
        return constant(DataType.STRING, values.size())
                .addAllStringData(values.stream().map(ByteString::copyFromUtf8).toList())
                .getName();
    }

    GraphProto build() {
        return graph.build();
    }

    private TensorProto.Builder constant(DataType type, int... shape) {
        String name = INNER + "constant" + graph.getInitializerCount();
        TensorProto.Builder tensor = graph.addInitializerBuilder().setName(name).setDataType(type.getNumber());
        Arrays.stream(shape).forEach(tensor::addDims);
        return tensor;
    }

    private static ValueInfoProto describe(String name, DataType type, int... rowShape) {
        TypeProto.Tensor.Builder tensor = TypeProto.Tensor.newBuilder().setElemType(type.getNumber());
        tensor.getShapeBuilder().addDimBuilder().setDimParam("rows");
        Arrays.stream(rowShape)
                .forEach(size -> tensor.getShapeBuilder().addDimBuilder().setDimValue(size));
        return ValueInfoProto.newBuilder()
                .setName(name)
                .setType(TypeProto.newBuilder().setTensorType(tensor))
                .build();
    }
}
