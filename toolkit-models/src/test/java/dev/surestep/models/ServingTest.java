package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServingTest {
    private static final String TABLE = "area,zone,sold\n50,north,no\n70,south,yes\n90,north,yes\n40,south,no\n";

    private static Dataset table(String text, ReadOptions options) {
        return Dataset.read(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), "table", options);
    }

    /** Rows with 4 of 20 indices that lie {@code stride} apart. */
    private static Dataset sparse(int first, int stride, int classes) {
        Random random = new Random(stride);
        int[][] indices = new int[60][];
        double[][] values = new double[60][];
        Arrays.setAll(
                indices,
                row -> random.ints(0, 20)
                        .distinct()
                        .limit(4)
                        .map(j -> first + j * stride)
                        .toArray());
        Arrays.setAll(values, row -> random.doubles(4, -1, 1).toArray());
        return Dataset.sparse(first, indices, values)
                .withLabels(
                        IntStream.range(0, 60).mapToDouble(row -> row % classes).toArray());
    }

    private static byte[] bytes(Model model) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        model.save(out);
        return out.toByteArray();
    }

    @ParameterizedTest
    @CsvSource({"0,1,2", "1,1,3", "1,7,2", "0,7,3", "1,100000000,2", "0,100000000,3"})
    void aSparseRowScoresAsInItsDataSetWithoutAllocating(int first, int stride, int classes) {
        Dataset data = sparse(first, stride, classes);
        Classifier model = Classifier.load(
                new ByteArrayInputStream(bytes(Trainer.logistic().fit(data))));
        double[][] expected = model.scores(data);
        double[] scores = new double[expected[0].length];
        for (int row = 0; row < data.rows(); row++) {
            model.scores(data.indices(row), data.values(row), scores);
            assertThat(scores).containsExactly(expected[row], within(1e-12));
            assertThat(model.predict(data.indices(row), data.values(row))).isEqualTo(model.predict(data)[row]);
        }
        double[] one = {1};
        assertThat(model.scores(new int[] {Integer.MAX_VALUE}, one)).isEqualTo(model.intercepts());
        for (int index : new int[] {first - 1, Integer.MIN_VALUE}) {
            assertThatThrownBy(() -> model.predict(new int[] {index}, one))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining("the index " + index + ", but the model's indices start at " + first);
        }
        for (int index : new int[] {first, Integer.MAX_VALUE}) {
            assertThatThrownBy(() -> model.predict(new int[] {index}, new double[] {Double.NaN}))
                    .hasMessageContaining("not a finite number");
        }
        assertThatThrownBy(() -> model.predict(new int[2], one)).hasMessageContaining("2 indices, but 1 values");
        assertThatThrownBy(() -> model.scores(new int[] {1}, one, new double[2]))
                .hasMessageContaining("needs the length");

        int[] indices = data.indices(0);
        double[] values = data.values(0);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int call = 0; call < 10_000; call++) {
            model.scores(indices, values, scores);
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(10_000);
    }

    @Test
    void aMapPredictsAsTheSameRowOfAFile() {
        Classifier model = Trainer.logistic().fit(table(TABLE, ReadOptions.defaults()));
        double[][] expected = model.probabilities(table("zone,area\nsouth,65\neast,65\n", ReadOptions.forModel(model)));
        assertThat(model.probabilities(Map.of("area", 65, "zone", "south", "id", 7)))
                .containsExactly(expected[0], within(1e-12));
        assertThat(model.probabilities(Map.of("area", "65", "zone", "east")))
                .containsExactly(expected[1], within(1e-12));
        assertThatThrownBy(() -> model.predict(Map.of("zone", "south")))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("'area'");
        assertThatThrownBy(() -> model.predict(Map.of("area", "wide", "zone", "south")))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("'wide'");
        assertThatThrownBy(() -> Trainer.logistic().fit(sparse(1, 1, 2)).predict(Map.of("1", 1)))
                .hasMessageContaining("withFeatureNames");
    }

    @Test
    void faultyStreamsAreRefused() throws IOException {
        Classifier model = Trainer.logistic().fit(sparse(1, 1, 2));
        byte[] whole = bytes(model);
        assertThatThrownBy(() -> Model.load(new ByteArrayInputStream(whole, 0, whole.length / 2)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("cut short");
        assertThatThrownBy(() -> Regressor.load(new ByteArrayInputStream(whole)))
                .hasMessageContaining("predicts a class");
        OutputStream closed = OutputStream.nullOutputStream();
        closed.close();
        assertThatThrownBy(() -> model.save(closed)).isInstanceOf(UncheckedIOException.class);
    }

    /** All that a service does with a model. */
    public static final class Service implements Function<byte[], String> {
        @Override
        public String apply(byte[] file) {
            InputStream stream = new ByteArrayInputStream(file);
            Model model = Model.load(stream);
            // Frameworks look at a bean's methods, which loads every class in their signatures.
            model.getClass().getDeclaredMethods();
            Model.class.getDeclaredMethods();
            model.save(OutputStream.nullOutputStream());
            int[] indices = {1, 2};
            double[] values = {0.5, 2};
            Map<String, ?> row = Map.of("area", 65, "zone", "unheard of");
            boolean named = model.featureNames().contains("area");
            Object prediction = model instanceof Classifier classifier
                    ? named ? Arrays.toString(classifier.probabilities(row)) : classifier.predict(indices, values)
                    : ((Regressor) model).predict(indices, values);
            return model + " " + prediction + Arrays.toString(model.scores(new double[(int) model.features()]));
        }
    }

    @Test
    @SuppressWarnings("unchecked")
    void predictingNeedsOnlyTheTwoJars(@TempDir Path folder) throws Exception {
        Dataset rows = sparse(1, 3, 3);
        Trainer.logistic().fit(rows).exportLiblinear(folder.resolve("liblinear"));
        List<byte[]> files = List.of(
                bytes(Trainer.logistic().fit(table(TABLE, ReadOptions.defaults()))),
                bytes(Trainer.squared().fit(rows)),
                bytes(Trainer.logistic()
                        .withHiddenLayers(3)
                        .withSolver(Solver.auto().withMaxPasses(2))
                        .fit(rows)),
                Files.readAllBytes(folder.resolve("liblinear")));
        URL[] path = Stream.of(Solver.class, Model.class, Service.class)
                .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
                .toArray(URL[]::new);
        try (URLClassLoader bare = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
            assertThatThrownBy(() -> bare.loadClass("org.slf4j.Logger")).isInstanceOf(ClassNotFoundException.class);
            Function<byte[], String> service = (Function<byte[], String>)
                    bare.loadClass(Service.class.getName()).getConstructor().newInstance();
            files.forEach(file -> assertThat(service.apply(file)).isEqualTo(new Service().apply(file)));
        }
    }
}
