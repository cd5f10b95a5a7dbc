package dev.surestep.sources.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.read.KeyedRows.Entry;
import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.input.TextLines;
import dev.surestep.models.internal.read.table.ValueBatch;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The objects of a JSON text. Where each has a line of its own, a faulty one does not spoil the next. */
final class JsonObjects {
    private static final int DEEPEST = 100;
    private static final int LONGEST_TEXT = 16 << 20;
    private static final JsonFactory JSON = JsonFactory.builder()
            // Python writes NaN.
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(DEEPEST)
                    .maxStringLength(LONGEST_TEXT)
                    .build())
            .build();

    private final Input input;
    private final @Nullable TextLines lines;
    private @Nullable JsonParser whole;

    JsonObjects(Input input) {
        this.input = input;
        String head = new String(input.head(), StandardCharsets.ISO_8859_1).stripLeading();
        // The second line of one object that is spread over many starts with a key.
        lines = head.startsWith("{")
                        && head.lines()
                                .skip(1)
                                .filter(line -> !line.isBlank())
                                .limit(1)
                                .noneMatch(line -> line.strip().matches("[\"}\\],].*|\\{\\s*"))
                ? new TextLines(input)
                : null;
    }

    @Nullable
    Entry next() {
        return lines != null ? nextLine(lines) : nextOfWhole();
    }

    private static @Nullable Entry nextLine(TextLines lines) {
        String line;
        do {
            line = lines.next();
        } while (line != null && line.isBlank());
        if (line == null) {
            return null;
        }
        long number = lines.number() - 1;
        try (JsonParser parser = JSON.createParser(line)) {
            Map<String, @Nullable Object> cells = parser.nextToken() == JsonToken.START_OBJECT ? object(parser) : null;
            return cells != null && parser.nextToken() == null
                    ? new Entry(number, cells, "")
                    : new Entry(number, Map.of(), "a line must hold one JSON object");
        } catch (IOException e) {
            return new Entry(number, Map.of(), cause(e));
        }
    }

    private @Nullable Entry nextOfWhole() {
        try {
            JsonParser parser = whole != null ? whole : JSON.createParser(input.stream());
            whole = parser;
            JsonToken token = parser.nextToken();
            while (token == JsonToken.END_ARRAY
                    || (token == JsonToken.START_ARRAY
                            && parser.getParsingContext().getNestingDepth() == 1)) {
                token = parser.nextToken();
            }
            if (token == null) {
                return null;
            }
            long line = parser.currentTokenLocation().getLineNr();
            if (token == JsonToken.START_OBJECT) {
                return new Entry(line, object(parser), "");
            }
            parser.skipChildren();
            return new Entry(line, Map.of(), "a row must be a JSON object");
        } catch (IOException e) {
            throw new BadInputException(
                    Faults.place(
                                    input.name,
                                    whole == null ? 1 : whole.currentLocation().getLineNr()) + ": " + cause(e),
                    e);
        }
    }

    private static Map<String, @Nullable Object> object(JsonParser parser) throws IOException {
        Map<String, @Nullable Object> cells = new LinkedHashMap<>();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String key = parser.currentName();
            if (cells.containsKey(key)) {
                throw new JsonParseException(parser, "the key " + Faults.quote(key) + " occurs twice");
            }
            cells.put(
                    key,
                    switch (parser.nextToken()) {
                        case VALUE_STRING -> parser.getText();
                        case VALUE_NUMBER_INT ->
                            parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                                    ? parser.getBigIntegerValue()
                                    : (Object) parser.getLongValue();
                        case VALUE_NUMBER_FLOAT -> parser.getDoubleValue();
                        case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
                        case VALUE_NULL -> null;
                        default -> ValueBatch.NESTED;
                    });
            parser.skipChildren();
        }
        return cells;
    }

    private static String cause(IOException fault) {
        String message = String.valueOf(
                fault instanceof JsonProcessingException json ? json.getOriginalMessage() : fault.getMessage());
        if (fault instanceof StreamConstraintsException) {
            return message.contains("nesting")
                    ? "the JSON is nested deeper than the limit of " + DEEPEST
                    : "a key, number or text is longer than the limit, which for a text is " + (LONGEST_TEXT >> 20)
                            + " MiB";
        }
        return fault instanceof JsonEOFException || message.contains("end-of-input")
                ? "the JSON is cut short"
                : "the JSON is damaged: " + message.replaceFirst("(?s)(:| \\(for ).*", "");
    }
}
