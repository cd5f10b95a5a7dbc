package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.models.Trainer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the values of {@code --pairs} and {@code --monotone}. */
final class TermFlags {
    private TermFlags() {}

    /** The names of the columns tell which colon parts a pair; without them the first does. */
    static Trainer<?> apply(Trainer<?> given, @Nullable String pairs, @Nullable String monotone, List<String> columns) {
        Trainer<?> trainer = given;
        if (pairs != null && pairs.strip().matches("\\d{1,9}")) {
            trainer = trainer.withPairs(Integer.parseInt(pairs.strip()));
        } else if (pairs != null) {
            for (String pair : pairs.split(",", -1)) {
                int colon = IntStream.range(0, pair.length())
                        .filter(at -> pair.charAt(at) == ':'
                                && isKnown(pair.substring(0, at), columns)
                                && isKnown(pair.substring(at + 1), columns))
                        .findFirst()
                        .orElse(pair.indexOf(':'));
                if (colon < 1 || colon == pair.length() - 1) {
                    throw new BadInputException(
                            "--pairs takes a number, or pairs of columns such as age:town, but has '" + pair + "'");
                }
                trainer = trainer.withPair(
                        pair.substring(0, colon).strip(),
                        pair.substring(colon + 1).strip());
            }
        }
        for (Map.Entry<String, String> way :
                Pairs.of("--monotone", "COLUMN=up or COLUMN=down", monotone).entrySet()) {
            trainer = switch (way.getValue()) {
                case "up" -> trainer.withIncreasing(way.getKey());
                case "down" -> trainer.withDecreasing(way.getKey());
                default ->
                    throw new BadInputException(
                            "--monotone takes up or down, but '" + way.getKey() + "' has '" + way.getValue() + "'");
            };
        }
        return trainer;
    }

    private static boolean isKnown(String name, List<String> columns) {
        return columns.contains(name.strip())
                || columns.contains(name.strip().replaceFirst(":(trend|month|weekday|hour)$", ""));
    }
}
