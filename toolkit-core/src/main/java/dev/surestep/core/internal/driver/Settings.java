package dev.surestep.core.internal.driver;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a user set, each checked against its range.
 *
 * @param given each key's value
 * @param withUnits one of them that {@linkplain Setting#hasUnits has units}, if any has
 */
public record Settings(Map<String, String> given, @Nullable String withUnits) {
    public static final Settings NONE = new Settings(Map.of(), null);

    public Settings with(Method method, String key, String value) {
        List<String> keys = method.settings().stream().map(Setting::key).toList();
        if (!keys.contains(key)) {
            throw new BadInputException(method.name() + " has no key '" + key + "'; "
                    + (keys.isEmpty() ? "it takes none" : Text.suggest(key, keys)));
        }
        Setting setting = method.settings().get(keys.indexOf(key));
        if (!setting.accepts().test(value)) {
            throw new BadInputException(
                    method.name() + ": " + key + " must be " + setting.range() + ", but is '" + value + "'");
        }
        return with(setting, value);
    }

    /** Returns these settings with a number that a wrapping method has worked out. */
    public Settings overriding(Setting setting, double value) {
        return with(setting, Text.number(value));
    }

    private Settings with(Setting setting, String value) {
        Map<String, String> changed = new TreeMap<>(given);
        changed.put(setting.key(), value);
        return new Settings(changed, setting.hasUnits() ? setting.key() : withUnits);
    }

    public boolean isYes(Setting setting) {
        return word(setting).equals("yes");
    }

    public boolean has(Setting setting) {
        return given.containsKey(setting.key());
    }

    public String word(Setting setting) {
        return given.getOrDefault(setting.key(), setting.standard());
    }

    /** Returns a key whose default is a number. */
    public double number(Setting setting) {
        return Double.parseDouble(word(setting));
    }

    /** Returns a key whose default the solver has worked out. */
    public double number(Setting setting, double workedOut) {
        return has(setting) ? number(setting) : workedOut;
    }
}
