package dev.surestep.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Times whole commands on a plain two-class LIBSVM file, from start to saved model, with their peak resident memory.
 * Arguments: FILE, the tolerance for the peer, and the peer: {@code native} or {@code java}. Needs GNU time.
 */
public final class WholeProcess {
    private WholeProcess() {}

    public static void main(String[] arguments) throws IOException, java.net.URISyntaxException {
        String file = arguments[0];
        String model = Processes.scratchFile().toString();
        List<String> own = List.of(
                System.getProperty("surestep.root") + "/bin/surestep",
                "train",
                file,
                "--no-intercept",
                "--json",
                "-o",
                model);
        Processes.run(own);
        Class<?> train = de.bwaldvogel.liblinear.Train.class;
        String jar = Path.of(train.getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toURI())
                .toString();
        List<String> peer = arguments[2].equals("java")
                ? List.of(System.getProperty("java.home") + "/bin/java", "-cp", jar, train.getName())
                : List.of("liblinear-train");
        double ownSeconds = measure("Surestep", own);
        double peerSeconds = measure("peer", with(peer, "-q", "-s", "0", "-e", arguments[1], file, model));
        Timing.print("whole process: %.2f times as fast", peerSeconds / ownSeconds);
        // A huge tolerance stops the peer at its first gradient, which leaves reading and about two passes.
        double peerReading = measure("peer, reading only", with(peer, "-q", "-s", "0", "-e", "1e9", file, model));
        double[] readings = new double[3];
        Arrays.setAll(
                readings,
                run -> Double.parseDouble(Processes.run(own).replaceAll("(?s).*\"read_seconds\":([^,}]+).*", "$1")));
        Arrays.sort(readings);
        Timing.print("reading: %.3f s, %.2f times as fast", readings[1], peerReading / readings[1]);
    }

    private static double measure(String name, List<String> command) throws IOException {
        Path peak = Processes.scratchFile();
        List<String> timed =
                with(List.of("/usr/bin/time", "-f", "%M", "-o", peak.toString()), command.toArray(String[]::new));
        double seconds = Timing.medianSeconds(() -> Processes.run(timed));
        Timing.print(
                "%-20s %8.3f s %,7.0f MB",
                name, seconds, Double.parseDouble(Files.readString(peak).strip()) * 1024 / 1e6);
        return seconds;
    }

    private static List<String> with(List<String> command, String... more) {
        return Stream.concat(command.stream(), Arrays.stream(more)).toList();
    }
}
