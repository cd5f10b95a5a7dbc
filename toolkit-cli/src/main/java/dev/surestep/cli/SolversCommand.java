package dev.surestep.cli;

import dev.surestep.core.Solver;
import dev.surestep.core.internal.Text;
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
        List<Solver> solvers = (name == null ? Solver.names() : List.of(name))
                .stream().map(Solver::named).toList();
        if (output.json) {
            output.json(
                    Map.of("solvers", solvers.stream().map(SolversCommand::keys).toList()));
            return;
        }
        PrintWriter out = output.out();
        for (Solver solver : solvers) {
            out.println(solver.name() + "\n    " + solver.description());
            if (name != null) {
                solver.keys()
                        .forEach(setting -> out.println(Text.format(
                                "%n    %s: %s%n        %s; default: %s",
                                setting.name(), setting.meaning(), setting.range(), setting.defaultValue())));
            } else if (!solver.keys().isEmpty()) {
                out.println(solver.keys().stream()
                        .map(Solver.Key::name)
                        .collect(Collectors.joining(", ", "    keys: ", "")));
            }
        }
        if (name == null) {
            out.println("\n'surestep solvers NAME' explains a solver's keys.");
        }
    }

    private static Map<String, Object> keys(Solver solver) {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("name", solver.name());
        keys.put("suits", solver.description());
        keys.put(
                "settings",
                solver.keys().stream()
                        .map(setting -> new TreeMap<>(Map.of(
                                "key",
                                setting.name(),
                                "meaning",
                                setting.meaning(),
                                "range",
                                setting.range(),
                                "default",
                                setting.defaultValue())))
                        .toList());
        return keys;
    }
}
