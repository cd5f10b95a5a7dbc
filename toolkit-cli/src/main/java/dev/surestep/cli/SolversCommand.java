package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.methods.Methods;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(description = "List the solvers, what each suits, and its --set keys.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class SolversCommand implements Runnable {
    @Parameters(paramLabel = "NAME", arity = "0..1", description = "Explain the keys of this solver.")
    private @Nullable String name;

    @Mixin
    private Output output;

    @Override
    public void run() {
        List<Method> methods = name == null ? Methods.all() : List.of(Methods.named(name));
        if (output.json) {
            output.json(
                    Map.of("solvers", methods.stream().map(SolversCommand::keys).toList()));
            return;
        }
        PrintWriter out = output.out();
        for (Method method : methods) {
            out.println(method.name() + "\n    " + method.suits());
            if (name != null) {
                method.settings()
                        .forEach(setting -> out.println(Text.format(
                                "%n    %s: %s%n        %s; default: %s",
                                setting.key(), setting.meaning(), setting.range(), setting.standard())));
            } else if (!method.settings().isEmpty()) {
                out.println(method.settings().stream()
                        .map(Setting::key)
                        .collect(Collectors.joining(", ", "    keys: ", "")));
            }
        }
        if (name == null) {
            out.println("\n'surestep solvers NAME' explains a solver's keys.");
        }
    }

    private static Map<String, Object> keys(Method method) {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("name", method.name());
        keys.put("suits", method.suits());
        keys.put(
                "settings",
                method.settings().stream()
                        .map(setting -> new TreeMap<>(Map.of(
                                "key",
                                setting.key(),
                                "meaning",
                                setting.meaning(),
                                "range",
                                setting.range(),
                                "default",
                                setting.standard())))
                        .toList());
        return keys;
    }
}
