package dev.surestep.core.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpoolTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 1000, 3_000_000})
    void itGivesBackWhatWasWrittenInMemoryOrOnDisk(int count) throws IOException {
        byte[] bytes = new byte[count];
        new Random(count).nextBytes(bytes);
        try (Spool spool = new Spool()) {
            for (int at = 0; at < count; at += 1000) {
                spool.write(bytes[at]);
                spool.write(bytes, at + 1, 999);
            }
            assertThat(spool.read().readAllBytes()).isEqualTo(bytes);
        }
    }
}
