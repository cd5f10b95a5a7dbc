package dev.surestep.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExamplesTest {
    private interface Program {
        void main(String[] arguments) throws IOException;
    }

    @Test
    void logisticRegressionConvergesAndPredicts() throws IOException {
        String printed = run(LogisticExample::main, data("breast-cancer.svm"));
        assertThat(printed).startsWith("converged");
        assertThat(number(printed, "accuracy (\\S+),")).isGreaterThan(0.9);
    }

    @Test
    void theLassoBeatsTheMean() throws IOException {
        String printed = run(LassoExample::main, data("diabetes.svm"));
        assertThat(printed).contains("converged", "feature 9: ");
        // The labels have a standard deviation of 77.
        assertThat(number(printed, "rmse (\\S+)")).isLessThan(58);
    }

    @Test
    void theNetworkLearnsDigits() throws IOException {
        assertThat(number(run(NetworkExample::main, data("digits.svm")), "test: accuracy (\\S+),"))
                .isGreaterThan(0.93);
    }

    @Test
    void theSameDiffGraphFindsItsCurve() throws IOException {
        String printed = run(SameDiffExample::main);
        assertThat(printed).contains("small-gradient");
        assertThat(number(printed, "height (\\S+),")).isBetween(4.95, 5.05);
        assertThat(number(printed, "rate (\\S+)")).isBetween(0.69, 0.71);
    }

    @Test
    void theComparisonWritesItsReport(@TempDir Path folder) throws IOException {
        String printed = run(ComparisonExample::main, data("breast-cancer.svm"), folder.toString());
        assertThat(printed.lines()).hasSize(10).noneMatch(line -> line.contains("failed"));
        assertThat(folder.resolve("report.html")).content().contains("<svg", "svrg");
    }

    @Test
    void theOwnSolverIsCertifiedAndReported(@TempDir Path folder) throws IOException {
        String printed = run(SolverExample::main, data("digits.svm"), folder.toString());
        assertThat(printed)
                .containsPattern("conjugate-search accuracy=\\S+ .* 1 of 1 .* converged")
                .doesNotContain("failed", "diverged");
        assertThat(folder.resolve("report.html")).content().contains("<svg", "conjugate-search");
    }

    @Test
    void theBiasOfANoisyOracleShows(@TempDir Path folder) throws IOException {
        String printed = run(NoisyExample::main, folder.toString());
        assertThat(printed).contains("exact mean");
        assertThat(number(printed, "auto .* 5 of 5 +(\\S+)")).isBetween(1e-4, 1e-3);
    }

    @Test
    void theStreamsLossFalls(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("rows"), "# a comment\n1 1:1 7:1\n\n-1 qid:3 2:1 900:1\r\n");
        String printed = run(StreamExample::main, file.toString());
        assertThat(number(printed, "(\\S+) at the end")).isLessThan(number(printed, "loss (\\S+)") / 4);
    }

    private static String data(String name) {
        return Path.of(System.getProperty("surestep.root"), "data", name).toString();
    }

    private static double number(String text, String pattern) {
        Matcher matcher = Pattern.compile(pattern).matcher(text);
        assertThat(matcher.find()).as(text).isTrue();
        return Double.parseDouble(matcher.group(1));
    }

    private static String run(Program program, String... arguments) throws IOException {
        PrintStream before = System.out;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
        try {
            program.main(arguments);
        } finally {
            System.setOut(before);
        }
        return printed.toString(StandardCharsets.UTF_8);
    }
}
