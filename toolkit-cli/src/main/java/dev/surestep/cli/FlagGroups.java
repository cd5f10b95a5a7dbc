package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** Lists a command's flags under headings. A flag's {@code order} says where it belongs, and the few of a first run come first. */
final class FlagGroups implements CommandLine.IHelpSectionRenderer {
    private static final NavigableMap<Integer, String> HEADINGS = new TreeMap<>(Map.of(
            10,
            "The search",
            100,
            "The model",
            150,
            "Standard errors",
            160,
            "Decisions",
            170,
            "Honest splits",
            200,
            "The solver and its budget",
            400,
            "Long runs",
            490,
            "Reading data"));

    /** A command with fewer flags needs no headings. */
    private static final int MANY = 12;

    @Override
    public String render(CommandLine.Help help) {
        List<OptionSpec> all = help.commandSpec().options().stream()
                .sorted(Comparator.comparingInt(flag -> flag.order() < 0 ? Integer.MAX_VALUE : flag.order()))
                .toList();
        Map<String, List<OptionSpec>> groups = new LinkedHashMap<>();
        for (OptionSpec flag : all) {
            Map.Entry<Integer, String> heading = all.size() < MANY ? null : HEADINGS.floorEntry(flag.order());
            groups.computeIfAbsent(
                            heading == null ? "" : Text.format("%n%s:%n", heading.getValue()), any -> new ArrayList<>())
                    .add(flag);
        }
        return groups.entrySet().stream()
                .map(group -> group.getKey() + help.optionListExcludingGroups(group.getValue()))
                .collect(Collectors.joining());
    }
}
