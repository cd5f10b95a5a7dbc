package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import dev.surestep.models.Dataset;
import dev.surestep.models.ReadOptions;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The flags that say how to read rows for a model that has been trained. */
final class ModelInputOptions extends InputOptions {
    @Option(
            names = "--unknown",
            paramLabel = "warn|refuse",
            order = 490,
            description = "What a category that training never saw gets. Default: warn.")
    private String unknown = "warn";

    private enum Unknown {
        WARN,
        REFUSE
    }

    @Override
    ReadOptions apply(ReadOptions base) {
        return super.apply(base)
                .withUnknownRefused(Text.constant("--unknown", unknown, Unknown.values()) == Unknown.REFUSE);
    }

    @Override
    Stream<Dataset> batches(List<String> data, ReadOptions base, boolean showsProgress) {
        check(data);
        return super.batches(data, base, showsProgress);
    }
}
