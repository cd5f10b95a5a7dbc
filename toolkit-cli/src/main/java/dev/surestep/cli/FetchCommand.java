package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import dev.surestep.models.LibsvmCollection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "List well-known LIBSVM data sets, or download one and print its path.",
        footer = {"%nExample:", "  surestep train \"$(surestep fetch a9a)\" --test \"$(surestep fetch a9a.t)\""})
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class FetchCommand implements Runnable {
    @Parameters(paramLabel = "NAME", arity = "0..1", description = "The set to download, unless it is in the cache.")
    private @Nullable String name;

    @Option(
            names = "--cache",
            paramLabel = "FOLDER",
            order = 1,
            description = "Where the files go. Default: ~/.cache/surestep/data.")
    private Path cache = LibsvmCollection.defaultCache();

    @Option(
            names = "--base-url",
            paramLabel = "URL",
            order = 2,
            description = "A mirror of the collection. Default: $SURESTEP_DATA_URL, else its own site.")
    private String base = LibsvmCollection.defaultBase();

    @Option(
            names = "--timeout",
            paramLabel = "S",
            order = 3,
            description = "Give up when nothing arrives for S seconds. Default: 30.")
    private double timeout = 30;

    @Mixin
    private Output output;

    @Override
    public void run() {
        if (name == null) {
            list();
            return;
        }

        Runnable unguard = Interruption.guard();
        Path file;
        try (StatusBar bar = new StatusBar(name)) {
            file = LibsvmCollection.fetch(
                    name,
                    base,
                    cache,
                    timeout,
                    (bytes, total) -> bar.show(
                            total > 0 ? (double) bytes / total : 0,
                            () -> Text.bytes((double) bytes) + (total > 0 ? " of " + Text.bytes((double) total) : "")));
        } finally {
            unguard.run();
        }
        if (output.json) {
            output.json(keys(name));
        } else {
            output.out().println(file);
        }
    }

    private void list() {
        if (output.json) {
            output.json(Map.of(
                    "sets", LibsvmCollection.names().stream().map(this::keys).toList()));
            return;
        }
        List<List<String>> table = new ArrayList<>(List.of(List.of("name", "rows", "features", "cached", "task")));
        for (String set : LibsvmCollection.names()) {
            LibsvmCollection.Entry entry = LibsvmCollection.entry(set);
            table.add(List.of(
                    set,
                    Text.format("%,d", entry.rows()),
                    Text.format("%,d", entry.features()),
                    Files.isRegularFile(entry.file(cache)) ? "yes" : "",
                    entry.description()));
        }
        output.out().println(Text.table(table, true));
        output.out().println("\n'surestep fetch NAME' downloads one into " + cache + ".");
    }

    private Map<String, Object> keys(String set) {
        LibsvmCollection.Entry entry = LibsvmCollection.entry(set);
        return new TreeMap<>(Map.of(
                "name",
                set,
                "rows",
                entry.rows(),
                "features",
                entry.features(),
                "task",
                entry.description(),
                "file",
                entry.file(cache),
                "cached",
                Files.isRegularFile(entry.file(cache))));
    }
}
