package dev.surestep.spark.internal.submit;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.surestep.spark.internal.LocalSpark;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** Compares the job's flags and JSON keys with {@code promised-names.txt}, from which no line may be taken. */
class PromisedNamesTest {
    private static final Path ROOT = Path.of(System.getProperty("surestep.root"));

    @Test
    void noNameIsLostAndEachNewOneIsListed() throws IOException {
        Set<String> names = new TreeSet<>();
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        new CommandLine(new Main(() -> LocalSpark.SPARK, nowhere, nowhere))
                .getCommandSpec()
                .optionsMap()
                .keySet()
                .forEach(flag -> names.add("flag " + flag));
        new ObjectMapper()
                .readTree(MainTest.run(ROOT.resolve("data/diabetes.svm"), "--loss", "squared", "--json")
                        .out())
                .fieldNames()
                .forEachRemaining(key -> names.add("json " + key));

        assertThat(names)
                .containsExactlyInAnyOrderElementsOf(
                        Files.readAllLines(ROOT.resolve("toolkit-spark/src/test/resources/promised-names.txt")));
    }
}
