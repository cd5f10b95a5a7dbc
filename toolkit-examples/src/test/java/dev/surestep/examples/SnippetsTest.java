package dev.surestep.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compiles and runs the Java on each page of the manual as one program, in a folder that holds a copy of {@code data/}.
 *
 * <p>Code in an HTML comment that opens with the word {@code java} runs too, and sets up what a snippet takes for
 * granted. A comment after a {@code println} is what that must print, where {@code ...} stands for any text.
 */
class SnippetsTest {
    private static final Path ROOT = Path.of(System.getProperty("surestep.root"));
    private static final Pattern CODE = Pattern.compile("(?:```|<!-- )java\n(.*?)(?:```|-->)", Pattern.DOTALL);
    private static final Pattern PROMISE = Pattern.compile("System\\.out\\.println\\(.*\\); +// (.*)");
    private static final Pattern IMPORT = Pattern.compile("(?m)^import .*\n");
    private static final String PROGRAM = """
            import dev.surestep.core.*;
            import dev.surestep.models.*;
            import java.io.*;
            import java.nio.file.*;
            import java.time.*;
            import java.util.*;
            import java.util.stream.*;
            import org.nd4j.linalg.api.ndarray.INDArray;
            import org.nd4j.linalg.factory.Nd4j;
            %s
            public class Page {
                public static void run(Path workingFolder, PrintStream standardOutput) throws Exception {
            %s}}
            """;

    /** Spark's page needs Spark, so that module's tests run it. */
    static List<String> pages() throws IOException {
        try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
            return Stream.concat(Stream.of("README.md"), docs.map(page -> "docs/" + page.getFileName()))
                    .filter(page -> page.endsWith(".md") && !page.equals("docs/spark.md"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("pages")
    void theSnippetsRunAndPrintWhatTheySay(String page, @TempDir Path folder) throws Exception {
        String code = CODE.matcher(Files.readString(ROOT.resolve(page)))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());
        if (code.isEmpty()) {
            return;
        }
        copyData(folder);
        compile(code, folder);
        String promised = PROMISE.matcher(code)
                .results()
                .map(promise -> Arrays.stream(promise.group(1).split("\\.\\.\\.", -1))
                        .map(Pattern::quote)
                        .collect(Collectors.joining(".*", "^", "$")))
                .collect(Collectors.joining("(?s:.*)", "(?m)", ""));
        assertThat(run(folder)).as(page).containsPattern(promised);
    }

    private static void copyData(Path folder) throws IOException {
        Path copy = Files.createDirectory(folder.resolve("data"));
        try (Stream<Path> files = Files.list(ROOT.resolve("data"))) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(file.getFileName()));
            }
        }
    }

    private static void compile(String code, Path folder) throws IOException {
        String imports =
                IMPORT.matcher(code).results().map(line -> line.group()).collect(Collectors.joining());
        String body = IMPORT.matcher(code)
                .replaceAll("")
                .replace("Path.of(", "workingFolder.resolve(")
                .replace("System.out", "standardOutput");
        Path source = Files.writeString(folder.resolve("Page.java"), PROGRAM.formatted(imports, body));
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler()
                .run(null, null, errors, "-proc:none", "-encoding", "UTF-8", source.toString());
        assertThat(status).as(errors.toString(StandardCharsets.UTF_8)).isZero();
    }

    private static String run(Path folder) throws Exception {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()}, SnippetsTest.class.getClassLoader())) {
            loader.loadClass("Page")
                    .getMethod("run", Path.class, PrintStream.class)
                    .invoke(null, folder, new PrintStream(printed, true, StandardCharsets.UTF_8));
        }
        return printed.toString(StandardCharsets.UTF_8);
    }
}
