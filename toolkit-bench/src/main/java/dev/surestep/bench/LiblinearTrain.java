package dev.surestep.bench;

import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** LIBLINEAR's own command, whose time includes reading a plain copy of the file. */
record LiblinearTrain(Path text, Path model, int features) implements Peer {
    static Peer of(PlainLogistic plain) {
        StringBuilder lines = new StringBuilder();
        Path text = plain.file();
        if (text.toString().matches(".*\\.(gz|bz2|xz)")) {
            plain.forEachRow((row, indices, values) -> {
                lines.append((int) plain.signs()[row]);
                IntStream.range(0, indices.length)
                        .forEach(e ->
                                lines.append(' ').append(indices[e]).append(':').append(Text.number(values[e])));
                lines.append('\n');
            });
            text = Processes.scratchFile();
            SafeFiles.write(text, out -> out.write(lines.toString().getBytes(StandardCharsets.UTF_8)));
        }
        return new LiblinearTrain(
                text, Processes.scratchFile(), (int) plain.data().features());
    }

    @Override
    public String name() {
        return "liblinear-train, with reading";
    }

    @Override
    public Supplier<double[]> fit(double tolerance) {
        Processes.run(List.of(
                "liblinear-train",
                "-q",
                "-s",
                "0",
                "-e",
                Double.toString(tolerance),
                text.toString(),
                model.toString()));
        return () -> {
            try {
                return Arrays.copyOf(
                        de.bwaldvogel.liblinear.Linear.loadModel(model).getFeatureWeights(), features);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
    }
}
