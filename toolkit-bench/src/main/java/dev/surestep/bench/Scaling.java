package dev.surestep.bench;

import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Trainer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Measures how a fit scales with threads and with rows, on generated dense and sparse problems. Needs GNU time. */
public final class Scaling {
    private static final int DENSE_ROWS = 400_000;
    private static final int SPARSE_ROWS = 2_000_000;

    private Scaling() {}

    /** Without arguments, runs each case in a process of its own, so that its peak memory can be seen. */
    public static void main(String[] arguments) throws IOException {
        if (arguments.length > 0) {
            int rows = Integer.parseInt(arguments[1]);
            Dataset data =
                    arguments[0].equals("dense") ? Generated.dense(rows, 250) : Generated.sparse(rows, 20_000, 40);
            Trainer<Classifier> trainer = Trainer.logistic().withThreads(Integer.parseInt(arguments[2]));
            trainer.fit(data);
            System.out.println(Timing.medianSeconds(() -> trainer.fit(data)));
            return;
        }
        for (String kind : List.of("dense", "sparse")) {
            int rows = kind.equals("dense") ? DENSE_ROWS : SPARSE_ROWS;
            double[] one = measure(kind, rows, 1);
            double[] two = measure(kind, rows, 2);
            double[] tenth = measure(kind, rows / 10, 2);
            Timing.print(
                    "%s: two threads are %.2f times as fast; ten times the rows take %.1f times the time and %.1f times the memory",
                    kind, one[0] / two[0], two[0] / tenth[0], two[1] / tenth[1]);
        }
    }

    private static double[] measure(String kind, int rows, int threads) throws IOException {
        Path peak = Processes.scratchFile();
        String bench = System.getProperty("surestep.root") + "/bin/bench";
        String output = Processes.run(List.of(
                "/usr/bin/time",
                "-f",
                "%M",
                "-o",
                peak.toString(),
                bench,
                "Scaling",
                kind,
                Integer.toString(rows),
                Integer.toString(threads)));
        double[] measured = {
            Double.parseDouble(output.strip()),
            Double.parseDouble(Files.readString(peak).strip()) * 1024 / 1e6
        };
        Timing.print("%-6s %,10d rows, %d threads: %7.3f s, %,6.0f MB", kind, rows, threads, measured[0], measured[1]);
        return measured;
    }
}
