package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.surestep.core.internal.Vectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checkpoints that belong to another run, or are damaged. */
class CheckpointTest {
    private static final Objective RIDGE = Problems.ridge(20, 3, 0.01);
    private static final int HEAD = "surestep checkpoint\n".length() + Integer.BYTES;
    private static final double[] ODD_NUMBERS = {Double.NaN, Double.POSITIVE_INFINITY, -1e300, 1e300, -1, 0, 0.5, 1e15};

    @TempDir
    Path folder;

    private Solver saved(String name) {
        Solver solver = Solver.named(name).withMaxPasses(40).withCheckpoint(folder.resolve(name), Duration.ofDays(1));
        Problems.interrupted(solver, RIDGE, new double[3], progress -> progress.iteration() == 2);
        return solver;
    }

    @Test
    void anotherRunsCheckpointIsRefusedAndKept() throws IOException {
        Solver solver = saved("svrg");
        byte[] before = Files.readAllBytes(folder.resolve("svrg"));
        assertThatThrownBy(() -> solver.withSeed(2).minimize(RIDGE)).hasMessageContaining("its seed is 1");
        assertThatThrownBy(() -> solver.with("batch", 2).minimize(RIDGE)).hasMessageContaining("its batch is not set");
        assertThatThrownBy(() -> solver.minimize(Problems.ridge(21, 3, 0.01))).hasMessageContaining("its rows is 20");
        assertThat(folder.resolve("svrg")).hasBinaryContent(before);
    }

    static List<String> names() {
        return Solver.names();
    }

    /** Most damage gets a fresh checksum, so that it reaches the parser and the solver's state. */
    @ParameterizedTest
    @MethodSource("names")
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void damageGivesATypedErrorOrAFinitePoint(String name) throws IOException {
        Solver solver = saved(name);
        byte[] whole = Files.readAllBytes(folder.resolve(name));
        List<Integer> numbers = placesOfNumbers(whole);
        SplittableRandom random = new SplittableRandom(name.hashCode());
        int refused = 0;
        for (int round = 0; round < 48; round++) {
            byte[] bytes = round % 8 == 0 ? Arrays.copyOf(whole, random.nextInt(whole.length)) : whole.clone();
            ByteBuffer buffer = ByteBuffer.wrap(bytes);
            switch (round % 8) {
                case 0 -> {}
                case 1, 2 -> bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
                case 3 -> buffer.putInt(numbers.get(random.nextInt(numbers.size())) - Integer.BYTES, random.nextInt());
                default ->
                    buffer.putDouble(
                            numbers.get(random.nextInt(numbers.size())),
                            ODD_NUMBERS[random.nextInt(ODD_NUMBERS.length)]);
            }
            if (round % 8 > 1) {
                CRC32C checksum = new CRC32C();
                checksum.update(bytes, 0, bytes.length - Integer.BYTES);
                buffer.putInt(bytes.length - Integer.BYTES, (int) checksum.getValue());
            }
            Files.write(folder.resolve(name), bytes);
            try {
                assertThat(Vectors.isFinite(solver.minimize(RIDGE).point())).isTrue();
            } catch (BadInputException refusal) {
                assertThat(refusal).hasMessageContaining(folder.resolve(name).toString());
                refused++;
            }
        }
        assertThat(refused).isBetween(15, 47);
    }

    /** Walks the entries, and returns where each list of numbers starts. */
    private static List<Integer> placesOfNumbers(byte[] file) {
        List<Integer> places = new ArrayList<>();
        ByteBuffer in = ByteBuffer.wrap(file, HEAD, file.length - HEAD - Integer.BYTES);
        while (in.hasRemaining()) {
            boolean holdsNumbers = in.get() == 'N';
            skip(in, in.getInt());
            int count = in.getInt();
            if (holdsNumbers && count > 0) {
                places.add(in.position());
            }
            for (int i = 0; i < count; i++) {
                skip(in, holdsNumbers ? Double.BYTES : in.getInt());
            }
        }
        return places;
    }

    private static void skip(ByteBuffer in, int bytes) {
        in.position(in.position() + bytes);
    }
}
