package dev.surestep.examples;

import dev.surestep.core.Objective;
import dev.surestep.core.Objectives;
import dev.surestep.core.Result;
import dev.surestep.core.Sample;
import dev.surestep.core.Solver;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.commons.compress.compressors.CompressorStreamFactory;

/**
 * Minimises an objective of your own on an endless stream: robust regression, where each draw is a random row that has
 * lost a tenth of its features.
 */
public final class StreamExample {
    /** Indices are hashed, as a stream does not announce its width. The entry after these is the intercept. */
    private static final int BUCKETS = 256;

    private static final double KEPT = 0.9;

    private StreamExample() {}

    /** Takes a LIBSVM file. */
    public static void main(String[] arguments) throws IOException {
        List<double[]> rows = read(Path.of(arguments.length > 0 ? arguments[0] : "data/breast-cancer.svm"));

        Objective stream = Objectives.mean(BUCKETS + 1, Objective.ENDLESS, (weights, seed, gradient) -> {
            // The same seed must give the same draw, so that two points can be compared on it.
            SplittableRandom random = new SplittableRandom(seed);
            double[] row = rows.get(random.nextInt(rows.size()));
            gradient[BUCKETS] = 1;
            for (int i = 1; i < row.length; i += 2) {
                gradient[(int) (row[i] % BUCKETS)] += random.nextDouble() < KEPT ? Math.tanh(row[i + 1]) / KEPT : 0;
            }
            double error = -row[0];
            for (int j = 0; j <= BUCKETS; j++) {
                error += weights[j] * gradient[j];
            }
            double root = Math.sqrt(1 + error * error);
            for (int j = 0; j <= BUCKETS; j++) {
                gradient[j] *= error / root;
            }
            return root - 1;
        });

        double[] start = new double[stream.dimension()];
        Result result = Solver.auto().withMaxPasses(2).minimize(stream, start);
        System.out.printf(
                Locale.ROOT,
                "loss %.4g at the start, %.4g at the end%n",
                stream.value(start, Sample.all(10_000)).value(),
                result.report().objective());
        System.out.println(result.report());
    }

    /** Returns each line as its label, then index and value in turn. */
    private static List<double[]> read(Path file) throws IOException {
        try (InputStream raw = new BufferedInputStream(Files.newInputStream(file));
                InputStream in = file.toString().matches(".*\\.(gz|bz2|xz)")
                        ? new CompressorStreamFactory(true).createCompressorInputStream(raw)
                        : raw) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .map(line -> line.replaceAll("#.*|qid:\\S*|\uFEFF", "").strip())
                    .filter(line -> !line.isEmpty())
                    .map(line -> Arrays.stream(line.split("[\\s:]+", -1))
                            .mapToDouble(Double::parseDouble)
                            .toArray())
                    .toList();
        } catch (CompressorException e) {
            throw new IOException(file + ": cannot decompress", e);
        }
    }
}
