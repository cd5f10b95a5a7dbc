package dev.surestep.bench;

import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.Trainer;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** Prints the least seconds of repeated fits in one JVM, for {@code insurance-beside-glum}: {@code FILE LABEL DROPPED LOSS}. */
public final class WarmPolicies {
    private static final int FITS = 5;

    private WarmPolicies() {}

    public static void main(String[] arguments) {
        ReadOptions options = ReadOptions.defaults()
                .withLabel(arguments[1])
                .withDroppedColumns(arguments[2])
                .withExposureColumn("years");
        Dataset policies = Dataset.read(Path.of(arguments[0]), options);
        Trainer<Model> trainer = Trainer.named(arguments[3]);
        Timing.print(
                "%s",
                IntStream.range(0, FITS)
                        .mapToDouble(fit -> Timing.seconds(() -> trainer.fit(policies)))
                        .min()
                        .orElseThrow());
    }
}
