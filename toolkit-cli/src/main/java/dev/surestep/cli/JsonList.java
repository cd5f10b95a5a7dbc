package dev.surestep.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.SerializedString;
import dev.surestep.core.internal.Spool;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** A list of JSON that may be too long for the memory. */
final class JsonList {
    private final Spool spool = new Spool();
    private final JsonGenerator json = Json.generator(new OutputStreamWriter(spool, StandardCharsets.UTF_8));

    JsonList() {
        json.setRootValueSeparator(new SerializedString(","));
    }

    void add(@Nullable Object value) {
        try {
            Json.write(json, value);
        } catch (IOException e) {
            throw Spool.failure(e);
        }
    }

    /** Writes the list, after which it is gone. */
    void moveTo(JsonGenerator target) throws IOException {
        json.flush();
        try (spool;
                Reader text = new InputStreamReader(spool.read(), StandardCharsets.UTF_8)) {
            target.writeRawValue("[");
            char[] piece = new char[1 << 14];
            for (int count = text.read(piece); count >= 0; count = text.read(piece)) {
                target.writeRaw(piece, 0, count);
            }
            target.writeRaw(']');
        }
    }
}
