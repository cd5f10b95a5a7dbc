package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What one call of the command gave. */
record Call(int status, String out, String err) {
    static final Path DATA = Path.of(System.getProperty("surestep.root"), "data");
    static final Path CANCER = DATA.resolve("breast-cancer.svm");

    /** Runs the command in this JVM. */
    static Call of(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(
                new PrintWriter(out),
                new PrintWriter(err),
                Stream.of(arguments).map(Object::toString).toArray(String[]::new));
        return new Call(status, out.toString(), err.toString());
    }

    /** Runs the command with {@code --json}, which must succeed and print one object. */
    static JsonNode json(Object... arguments) throws IOException {
        List<String> lines = of(Stream.concat(Stream.of(arguments), Stream.of("--json"))
                        .toArray())
                .lines();
        assertThat(lines).hasSize(1);
        return new ObjectMapper().readTree(lines.get(0));
    }

    /** Returns the lines of a call that must have succeeded. */
    List<String> lines() {
        assertThat(status).as(err).isZero();
        return out.lines().toList();
    }

    void assertFailed(int expectedStatus, String cause) {
        assertThat(err)
                .startsWith("error: ")
                .containsOnlyOnce("error: ")
                .contains(cause)
                .doesNotContain("Exception", "\tat ");
        assertThat(status).isEqualTo(expectedStatus);
        assertThat(out).isEmpty();
    }
}
