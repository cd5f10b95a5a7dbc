package dev.surestep.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import dev.surestep.models.Classifier;
import dev.surestep.spark.internal.Generated;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.apache.spark.sql.Dataset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the Java of {@code docs/spark.md}, with a folder in the place of HDFS. */
class ManualTest {
    @Test
    void theSnippetTrainsAndSaves(@TempDir Path folder) throws Exception {
        String code = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Path.of(System.getProperty("surestep.root"), "docs", "spark.md")))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining())
                .replace("\"hdfs:///", "folder.toUri() + \"")
                .replace("Path.of(", "folder.resolve(")
                .replace("System.out.println(", "printed.add(");
        Path source = Files.writeString(folder.resolve("Page.java"), """
                import dev.surestep.models.Classifier;
                import dev.surestep.spark.*;
                import org.apache.spark.sql.*;
                public class Page {
                    public static void run(java.nio.file.Path folder, Dataset<Row> train, java.util.List<Object> printed)
                            throws Exception {
                        Dataset<Row> test = train;
                """ + code + "}}");
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", source.toString()))
                .isZero();

        List<Report> printed = new ArrayList<>();
        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            loader.loadClass("Page")
                    .getMethod("run", Path.class, Dataset.class, List.class)
                    .invoke(null, folder, Generated.of(100, 3, 2, 1).frame(1), printed);
        }
        assertThat(printed).extracting(Report::stop).containsExactly(Stop.CONVERGED);
        assertThat(Classifier.load(folder.resolve("plain.model")).weights())
                .isDeepEqualTo(
                        Classifier.load(folder.resolve("model/surestep.model")).weights());
    }
}
