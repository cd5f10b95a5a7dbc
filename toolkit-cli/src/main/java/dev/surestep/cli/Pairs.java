package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a flag's list of {@code NAME=VALUE}. A name may hold an equals sign, as that of a level does. */
final class Pairs {
    private Pairs() {}

    /** Returns the values by name, in their order; {@code form} is shown when an entry is not a pair. */
    static Map<String, String> of(String flag, String form, @Nullable String text) {
        Map<String, String> pairs = new LinkedHashMap<>();
        for (String pair : text == null ? new String[0] : text.split(",", -1)) {
            int sign = pair.lastIndexOf('=');
            if (sign < 1
                    || pairs.put(
                                    pair.substring(0, sign).strip(),
                                    pair.substring(sign + 1).strip())
                            != null) {
                throw new BadInputException(flag + " takes one " + form + " for each name, but has '" + pair + "'");
            }
        }
        return pairs;
    }

    static double number(String flag, String name, String text) {
        double number = Text.parse(text.strip());
        if (Double.isNaN(number)) {
            throw new BadInputException(flag + " takes numbers, but '" + name + "' has '" + text + "'");
        }
        return number;
    }
}
