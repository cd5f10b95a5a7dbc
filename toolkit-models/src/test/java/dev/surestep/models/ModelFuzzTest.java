package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.features.CategoryField;
import dev.surestep.models.internal.features.NumberField;
import dev.surestep.models.internal.interop.ModelReader;
import dev.surestep.models.internal.model.ModelFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A damaged model is refused with a typed error or is usable, and reading it takes memory in proportion to the file. */
@Timeout(60)
class ModelFuzzTest {
    private static final int ROUNDS = 2500;
    private static final long MOST_ALLOCATED_BYTES = 4 << 20;
    private static final int[] INTS = {0, 1, 2, -1, 1 << 20, 1 << 28, Integer.MAX_VALUE, Integer.MIN_VALUE};
    private static final double[] DOUBLES = {0, -1, 0.5, 3, 2e9, 1e300, Double.NaN, Double.NEGATIVE_INFINITY};
    private static final List<String> WORDS = List.of(
            "0",
            "1",
            "3",
            "-1",
            "9999",
            "2147483647",
            "1e308",
            "nan",
            "",
            "w",
            "rho 1",
            "label",
            "MCSVM_CS",
            "ONECLASS_SVM",
            "L2R_L2LOSS_SVR");

    private final Random random = new Random(1);
    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    static Stream<Model> models() {
        List<Field> fields = List.of(new NumberField("age"), new CategoryField("town", List.of("a", "b")));
        return Stream.of(
                MadeModels.random(1, new Schema.Indexed(1, new int[] {1, 3}), List.of("1", "2", "3"), Activation.RELU),
                MadeModels.random(2, new Schema.Named(fields, "y"), List.of("no", "yes"), Activation.TANH, 2),
                MadeModels.random(3, new Schema.Positional(2), List.of(), Activation.RELU));
    }

    @ParameterizedTest
    @MethodSource("models")
    void everyChangedBitAndEveryCutIsNoticed(Model model) throws IOException {
        byte[] whole = bytes(model);
        for (int at = 0; at < whole.length; at++) {
            byte[] changed = whole.clone();
            changed[at] ^= (byte) (1 << random.nextInt(8));
            assertThat(isUsable(changed)).isFalse();
            assertThat(isUsable(Arrays.copyOf(whole, at))).isFalse();
        }
    }

    @ParameterizedTest
    @MethodSource("models")
    void damageBehindAValidChecksumGivesOnlyTypedErrors(Model model) throws IOException {
        byte[] whole = bytes(model);
        int usable = 0;
        for (int round = 0; round < ROUNDS; round++) {
            ByteBuffer damaged = ByteBuffer.wrap(damage(round % 4 == 0 ? damage(whole) : whole));
            CRC32C checksum = new CRC32C();
            checksum.update(damaged.array(), 0, damaged.limit() - Integer.BYTES);
            damaged.putInt(damaged.limit() - Integer.BYTES, (int) checksum.getValue());
            usable += isUsable(damaged.array()) ? 1 : 0;
        }
        assertThat(usable).as("files that got past every check").isBetween(ROUNDS / 20, ROUNDS / 2);
    }

    @Test
    void damagedLiblinearTextGivesOnlyTypedErrors() throws IOException {
        String whole =
                "solver_type L2R_LR \nnr_class 3 \nlabel 2 1 3 \nnr_feature 2 \nbias 1 \nw \n1 2 3 \n4 5 6 \n7 8 9 \n";
        int usable = 0;
        for (int round = 0; round < ROUNDS; round++) {
            String[] words = whole.split(" ");
            for (int change = 0; change <= round % 3; change++) {
                words[random.nextInt(words.length)] = WORDS.get(random.nextInt(WORDS.size()));
            }
            byte[] text = String.join(" ", words).getBytes(StandardCharsets.UTF_8);
            usable += isUsable(round % 5 == 0 ? damage(text) : text) ? 1 : 0;
        }
        assertThat(usable).isBetween(ROUNDS / 50, ROUNDS / 2);
    }

    private byte[] damage(byte[] whole) {
        ByteBuffer copy = ByteBuffer.wrap(whole.clone());
        int at = random.nextInt(whole.length - Long.BYTES);
        switch (random.nextInt(4)) {
            case 0 -> copy.put(at, (byte) random.nextInt());
            case 1 -> copy.putInt(at, INTS[random.nextInt(INTS.length)]);
            case 2 -> copy.putDouble(at, DOUBLES[random.nextInt(DOUBLES.length)]);
            default -> {
                int cut = 1 + random.nextInt(Math.min(40, whole.length - at - 4));
                return Arrays.copyOf(
                        copy.put(at, whole, at + cut, whole.length - at - cut).array(), whole.length - cut);
            }
        }
        return copy.array();
    }

    /** Reads as from a pipe, whose size gives no early warning. Any error but BadInputException fails the test. */
    private boolean isUsable(byte[] file) throws IOException {
        long before = threads.getCurrentThreadAllocatedBytes();
        Model model;
        try {
            model = Model.of(ModelReader.read(new ByteArrayInputStream(file), "fuzz", Long.MAX_VALUE));
        } catch (BadInputException refused) {
            assertThat(refused).hasMessageStartingWith("fuzz");
            return false;
        } finally {
            assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(MOST_ALLOCATED_BYTES);
        }
        assertThat(model.toString()).isNotEmpty();
        try {
            int[] indices = {1, 2, 3};
            double[] values = {0.5, -0.25, 0.125};
            assertThat(Vectors.isFinite(model.scores(indices, values))).isTrue();
            if (model instanceof Classifier classifier) {
                assertThat(classifier.predict(indices, values)).isIn(classifier.classes());
                assertThat(Arrays.stream(classifier.probabilities(indices, values))
                                .sum())
                        .isCloseTo(1, within(1e-9));
            }
        } catch (BadInputException refused) {
            assertThat(refused).hasMessageFindingMatch("overflows|no probabilities");
        }
        return true;
    }

    private static byte[] bytes(Model model) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ModelFile.toArchive(model.data).writeTo(out);
        // The first read loads classes, which is not the file's doing.
        ModelReader.read(new ByteArrayInputStream(out.toByteArray()), "whole", out.size());
        return out.toByteArray();
    }
}
