package dev.surestep.bench;

import dev.surestep.models.Dataset;
import dev.surestep.models.Trainer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Prints the resident memory along 1,000 fits in one JVM, on Linux. The
 * arguments are {@code dense} or {@code sparse}, and {@code shared} for one data set or {@code fresh} for a new one of
 * another size in each fit.
 */
public final class ResidentMemory {
    private static final int FITS = 1000;
    private static final int REPORT_EVERY = 100;
    private static final int ROWS = 5000;
    private static final int COLUMNS = 100;

    private ResidentMemory() {}

    public static void main(String[] arguments) throws IOException {
        if (!String.join(" ", arguments).matches("(dense|sparse) (shared|fresh)")) {
            throw new IllegalArgumentException("usage: ResidentMemory dense|sparse shared|fresh");
        }
        Dataset all = data(arguments[0].equals("dense") ? 1 : 0.2);
        StringBuilder line = new StringBuilder(String.join(" ", arguments) + ", MB after each 100 fits:");
        for (int fit = 1; fit <= FITS; fit++) {
            // A selection makes next to no garbage on the heap, which is the hard case for memory outside it.
            Dataset data = arguments[1].equals("fresh")
                    ? all.select(IntStream.range(fit, ROWS).toArray())
                    : all;
            Trainer.logistic().fit(data).evaluate(data);
            if (fit % REPORT_EVERY == 0) {
                line.append(' ').append(megabytes("VmRSS:"));
            }
        }
        Timing.print("%s; peak %d", line, megabytes("VmHWM:"));
    }

    private static Dataset data(double density) {
        Random random = new Random(1);
        double[][] features = new double[ROWS][COLUMNS];
        double[] labels = new double[ROWS];
        for (int row = 0; row < ROWS; row++) {
            Arrays.setAll(features[row], j -> random.nextDouble() < density ? random.nextGaussian() : 0);
            labels[row] = Arrays.stream(features[row]).sum() + 4 * random.nextGaussian() > 0 ? 1 : 0;
        }
        return Dataset.of(features, labels);
    }

    private static long megabytes(String key) throws IOException {
        String line = Files.readAllLines(Path.of("/proc/self/status")).stream()
                .filter(entry -> entry.startsWith(key))
                .findFirst()
                .orElseThrow();
        return Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1_000_000;
    }
}
