package dev.surestep.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.stream.Stream;

/** Makes a {@link Call} from texts that are split at spaces. Anything else, such as a path, is one argument. */
final class Words {
    private Words() {}

    static Call call(Object... parts) {
        return Call.of(split(parts));
    }

    static JsonNode json(Object... parts) throws IOException {
        return Call.json(split(parts));
    }

    private static Object[] split(Object... parts) {
        return Stream.of(parts)
                .flatMap(part -> part instanceof String text ? Stream.of(text.split(" ")) : Stream.of(part))
                .toArray();
    }
}
