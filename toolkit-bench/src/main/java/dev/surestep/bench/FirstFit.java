package dev.surestep.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/**
 * Times the one fit that {@code surestep train} does in a new JVM, beside the same fit in a warm one. Each argument is a
 * file with its flags, such as {@code "a9a --l1 0.001"}. JAVA_HOME picks the command's JDK.
 */
public final class FirstFit {
    private static final int FIRST_FITS = 5;
    private static final int WARM_FITS = 21;
    private static final Pattern FIT_SECONDS = Pattern.compile("\"fit_seconds\":([^,}]+)");

    private FirstFit() {}

    public static void main(String[] problems) {
        // This call builds the command and its start-up archive, if need be.
        surestep("--version");
        Timing.print("%9s %9s %9s %7s", "process", "first", "warm", "ratio");
        double logRatios = 0;
        for (String problem : problems) {
            double[] processes = new double[FIRST_FITS];
            double[] firsts = new double[FIRST_FITS];
            for (int run = 0; run < FIRST_FITS; run++) {
                long begun = System.nanoTime();
                firsts[run] = median(fitSeconds("train " + problem));
                processes[run] = (System.nanoTime() - begun) / 1e9;
            }
            double first = median(DoubleStream.of(firsts));
            double warm = median(fitSeconds("compare " + problem + " --repeat " + WARM_FITS));
            logRatios += Math.log(first / warm);
            Timing.print(
                    "%7.3f s %7.3f s %7.3f s %7.1f  %s",
                    median(DoubleStream.of(processes)), first, warm, first / warm, problem);
        }
        Timing.print(
                "a first fit takes %.1f times a warm one, as a geometric mean", Math.exp(logRatios / problems.length));
    }

    private static DoubleStream fitSeconds(String arguments) {
        return FIT_SECONDS
                .matcher(surestep(arguments + " --json"))
                .results()
                .mapToDouble(match -> Double.parseDouble(match.group(1)));
    }

    private static String surestep(String arguments) {
        List<String> command = new ArrayList<>(List.of(System.getProperty("surestep.root") + "/bin/surestep"));
        command.addAll(List.of(arguments.split(" +", -1)));
        return Processes.run(command);
    }

    private static double median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return sorted[sorted.length / 2];
    }
}
