package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.features.CategoryField;
import dev.surestep.models.internal.features.NumberField;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.model.Layer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;

class ModelRoundTripTest {
    private Path file;

    @BeforeProperty
    void createFile() throws IOException {
        file = Files.createTempFile("round-trip", ".model");
    }

    @AfterProperty
    void deleteFile() throws IOException {
        Files.delete(file);
    }

    @Property(tries = 100, seed = "1")
    void aSavedModelComesBackWhole(@ForAll("models") Model model) throws IOException {
        model.save(file);
        byte[] saved = Files.readAllBytes(file);
        Model loaded = Model.load(file);
        assertThat(loaded).hasSameClassAs(model);
        assertThat(loaded.data).usingRecursiveComparison().isEqualTo(model.data);
        loaded.save(file);
        assertThat(file).hasBinaryContent(saved);
    }

    @Property(tries = 100, seed = "2")
    void liblinearsFormatKeepsEveryBitOfEveryWeight(
            @ForAll("anyDoubles") double[] weights, @ForAll boolean classifies) {
        Layer layer = new Layer(Arrays.copyOfRange(weights, 1, weights.length), new double[] {weights[0]});
        List<String> classes = classifies ? List.of("-7", "4") : List.of();
        Model model = MadeModels.of(
                new Schema.Positional(layer.inputs()), classes, Link.NONE, Activation.RELU, List.of(layer));
        model.exportLiblinear(file);
        Model loaded = Model.load(file);
        assertThat(loaded.data.classes()).isEqualTo(classes);
        assertThat(loaded.weights()).isDeepEqualTo(model.weights());
        assertThat(loaded.intercepts()).isEqualTo(model.intercepts());
    }

    @Provide
    Arbitrary<double[]> anyDoubles() {
        return Arbitraries.longs()
                .withDistribution(net.jqwik.api.RandomDistribution.uniform())
                .map(bits -> Double.longBitsToDouble(bits) + 0.0)
                .filter(Double::isFinite)
                .array(double[].class)
                .ofMinSize(1)
                .ofMaxSize(20);
    }

    @Provide
    Arbitrary<Model> models() {
        Arbitrary<List<String>> words = Arbitraries.strings()
                .withChars("ab1 ,=\"\n\té漢")
                .ofMaxLength(5)
                .list()
                .uniqueElements()
                .ofMaxSize(4);
        Arbitrary<Schema> schemas = Arbitraries.oneOf(
                Arbitraries.integers().between(0, 6).map(Schema.Positional::new),
                Combinators.combine(
                                Arbitraries.of(0, 1),
                                Arbitraries.integers().greaterOrEqual(1).set().ofMaxSize(6))
                        .as((first, indices) -> new Schema.Indexed(
                                first,
                                indices.stream().mapToInt(i -> i).sorted().toArray())),
                Combinators.combine(words, words)
                        .as((names, categories) -> new Schema.Named(
                                names.stream()
                                        .map(name -> name.length() % 2 == 0 && !categories.isEmpty()
                                                ? new CategoryField(name, categories)
                                                : (Field) new NumberField(name, 2.5, false, ""))
                                        .toList(),
                                "label")));
        return Combinators.combine(
                        Arbitraries.longs(),
                        schemas,
                        words.filter(classes -> classes.size() != 1),
                        Arbitraries.of(Activation.class),
                        Arbitraries.integers().between(1, 4).array(int[].class).ofMaxSize(2))
                .as((seed, schema, classes, activation, hidden) -> MadeModels.random(
                        seed, schema, classes, hidden.length == 0 ? Activation.RELU : activation, hidden));
    }
}
