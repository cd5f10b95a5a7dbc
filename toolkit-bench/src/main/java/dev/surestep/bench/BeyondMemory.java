package dev.surestep.bench;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Trains and predicts on a generated table, and on one of ten times the rows, under the same small heap. */
public final class BeyondMemory {
    private static final int ROWS = 500_000;
    private static final int NUMBERS = 30;

    private BeyondMemory() {}

    /** Takes no arguments. */
    public static void main(String[] arguments) throws IOException {
        double[] small = measure(ROWS);
        double[] large = measure(10 * ROWS);
        Timing.print(
                "ten times the rows take %.1f times as long to train, and %.1f times to predict",
                large[0] / small[0], large[1] / small[1]);
    }

    private static double[] measure(int rows) throws IOException {
        String table = write(rows).toString();
        String model = Processes.scratchFile().toString();
        double[] seconds = {
            seconds("train", table, "-o", model),
            seconds("predict", model, table, "-o", Processes.scratchFile().toString())
        };
        Timing.print(
                "%,10d rows, %,5d MB: train %.1f s, predict %.1f s",
                rows, Files.size(Path.of(table)) >> 20, seconds[0], seconds[1]);
        return seconds;
    }

    private static double seconds(String... words) throws IOException {
        List<String> command = new ArrayList<>(
                List.of("env", "SURESTEP_OPTS=-Xmx256m", System.getProperty("surestep.root") + "/bin/surestep"));
        command.addAll(List.of(words));
        long begun = System.nanoTime();
        String output = Processes.run(command);
        if (words[0].equals("train") && !output.contains("converged")) {
            throw new IllegalStateException(output);
        }
        return (System.nanoTime() - begun) / 1e9;
    }

    private static Path write(int rows) throws IOException {
        Path file = Processes.scratchFile();
        SplittableRandom random = new SplittableRandom(1);
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write(IntStream.range(0, NUMBERS)
                    .mapToObj(j -> "x" + j)
                    .collect(Collectors.joining(",", "key,seen,town,", ",label\n")));
            for (int row = 0; row < rows; row++) {
                StringBuilder line = new StringBuilder(
                        "k" + row + "," + LocalDateTime.of(2024, 1, 1, 0, 0).plusSeconds(random.nextInt(30_000_000))
                                + ",town " + (char) ('a' + random.nextInt(20)));
                double score = random.nextGaussian();
                for (int j = 0; j < NUMBERS; j++) {
                    int value = random.nextInt(-999, 1000);
                    score += value / 3000.0;
                    line.append(',').append(value / 100.0);
                }
                out.append(line).append(score > 0 ? ",yes\n" : ",no\n");
            }
        }
        return file;
    }
}
