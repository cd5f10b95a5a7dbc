package dev.surestep.core.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.surestep.core.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchiveTest {
    private static final String MAGIC =
            HexFormat.of().formatHex("surestep model\n".getBytes(StandardCharsets.US_ASCII));
    private static final String TEXT = "54" + "0000000174" + "00000001" + "00000002c3a9";
    private static final String NUMBER = "4e" + "000000016e" + "00000001" + "3ff8000000000000";

    @Test
    void theLayoutIsThatOfVersionOne() throws IOException {
        Archive archive = new Archive("model");
        archive.putNumbers("n", 1.5);
        archive.putText("t", "é");
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        archive.writeTo(out);
        assertThat(out.toByteArray()).isEqualTo(sealed("00000001" + TEXT + NUMBER));
        assertThat(read("00000001" + NUMBER + TEXT).text("t")).isEqualTo("é");
    }

    @ParameterizedTest
    @CsvSource({
        "00000004, format version 4 needs a newer Surestep",
        "00000000, damaged: its format version is 0",
        "000000014e000000016e7fffffff, claims more data than the file holds",
        "0000000154000000016e7fffffff, claims more data than the file holds",
        "000000014e7fffffff, claims more data than the file holds",
        "00000001" + NUMBER + NUMBER + ", an entry is there twice"
    })
    void aValidChecksumIsNotEnough(String body, String message) {
        assertThatThrownBy(() -> read(body))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    private static Archive read(String body) throws IOException {
        return Archive.read(new ByteArrayInputStream(sealed(body)), "file", "model");
    }

    private static byte[] sealed(String body) {
        CRC32C checksum = new CRC32C();
        checksum.update(HexFormat.of().parseHex(MAGIC + body));
        return HexFormat.of().parseHex(MAGIC + body + HexFormat.of().toHexDigits((int) checksum.getValue()));
    }
}
