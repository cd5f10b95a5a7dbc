package dev.surestep.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the README's Java snippets, as one program, in a folder of their own. */
class ReadmeTest {
    private static final Path ROOT = Path.of(System.getProperty("surestep.root"));

    @Test
    void theSnippetsRunAndGiveWhatTheySay(@TempDir Path folder) throws Exception {
        String snippets = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(ROOT.resolve("README.md")))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining())
                .replace("Path.of(\"data/", "root.resolve(\"data/")
                .replace("Path.of(", "folder.resolve(")
                .replace("System.out.println(", "printed.add(");
        Path source = Files.writeString(folder.resolve("Readme.java"), """
                import dev.surestep.core.*;
                import dev.surestep.models.*;
                import java.nio.file.Path;
                import java.util.*;
                public class Readme {
                    public static void run(Path root, Path folder, List<Object> printed) {
                """ + snippets + "}}");
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", source.toString()))
                .isZero();

        List<Object> printed = new ArrayList<>();
        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            loader.loadClass("Readme")
                    .getMethod("run", Path.class, Path.class, List.class)
                    .invoke(null, ROOT, folder, printed);
        }
        assertThat(printed).hasSize(3);
        assertThat(printed.get(0).toString()).startsWith("converged");
        assertThat(printed.get(1).toString()).startsWith("accuracy 0.9");
        assertThat(printed.get(2).toString()).startsWith("converged");
        assertThat(folder.resolve("cancer.model")).isNotEmptyFile();
    }
}
