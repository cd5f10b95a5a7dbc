package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A fault gives one message and its exit status, and leaves every file as it was. */
class RefusalTest {
    private static final String GOOD = "1 1:1\n-1 2:1\n";

    @TempDir
    Path folder;

    private Path data;
    private Path model;
    private byte[] saved;

    @BeforeEach
    void train() throws IOException {
        data = Files.writeString(folder.resolve("data"), GOOD);
        model = folder.resolve("model");
        Call.of("train", data, "-o", model).lines();
        saved = Files.readAllBytes(model);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1 1:1;-1 2:x      | line 2
            1 1:1;-1 2:nan    | line 2
            1 1:inf;-1 2:1    | line 1
            1 1:1;-1 2:1 2:3  | line 2
            1 1:1;1 2:1       | at least two
            ''                | it is empty
            """)
    void badData(String rows, String cause) throws IOException {
        Files.writeString(data, rows.replace(';', '\n'));
        Call call = Call.of("train", data, "-o", model);
        call.assertFailed(2, cause);
        assertThat(call.err()).contains(data.toString()).hasLineCount(1);
        assertThat(model).hasBinaryContent(saved);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            train @data -o @model --l2 -1          | l2
            train @data -o @model --l2 1 -C 1      | give one of them
            train @data -o @model --hidden 8,0     | at least 1 unit
            train @data -o @model --hidden 8,      | whole numbers
            train @data -o @model --hidden 2000000000 | needs about
            train @data -o @model --activation tan | did you mean tanh
            train @data -o @model --l1 much        | --l1
            train @data -o @model --loss logisitc  | did you mean logistic
            train @data -o @model --solver atuo    | did you mean auto
            train @data -o @model --max-passes 0   | max-passes
            train @data -o @model --threads 0      | threads
            train @data -o @model --tolerence 1    | --tolerance
            train @data -o @model --test @absent   | absent
            train @data -o @model --trace @model   | the same file
            train @data --checkpoint @model        | not a Surestep checkpoint
            train @data --warm-start @model --trace @model | the same file
            train @data -o @data                   | the same file
            train @absent -o @absent/model         | its folder does not exist
            train @absent -o @.                    | it is a folder
            train @absent                          | no such file
            train                                  | DATA
            trian @data                            | train
            predict @data @model                   | it looks like data
            predict @model @data -o @model         | the same file
            evaluate @absent @data                 | no such file
            inspect @.                             | cannot read
            solvers nothing                        | auto
            export @model --format onx -o @out     | did you mean onnx
            export @model --format onnx -o @model  | the same file
            export @model -o @out                  | --format
            """)
    void badUsage(String line, String cause) {
        Object[] arguments = Stream.of(line.split(" "))
                .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)) : word)
                .toArray();
        Call.of(arguments).assertFailed(2, cause);
        assertThat(model).hasBinaryContent(saved);
        assertThat(data).hasContent(GOOD);
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("data", "model");
    }

    @Test
    void aDamagedModel() throws IOException {
        Files.write(model, Arrays.copyOf(saved, saved.length - 9));
        Call.of("predict", model, data).assertFailed(2, model + ": the model file is damaged");
    }

    @Test
    void aCheckpointOfOtherDataOrSettings() throws IOException {
        Path checkpoint = folder.resolve("checkpoint");
        Call.of("train", data, "--checkpoint", checkpoint).lines();
        Call.of("train", data, "--checkpoint", checkpoint, "--seed", 2)
                .assertFailed(2, "its seed is 1, but this run's is 2");
        Files.writeString(data, GOOD.replace("2:1", "2:2"));
        Call.of("train", data, "--checkpoint", checkpoint).assertFailed(2, "its data is");
    }

    @Test
    void aBadTestFileDoesNotCostTheModel() throws IOException {
        Path test = Files.writeString(folder.resolve("test"), "1 1:1\n1 1:x\n");
        Call.of("train", data, "--test", test, "-o", folder.resolve("new")).assertFailed(2, "the model is saved in");
        assertThat(Call.of("predict", folder.resolve("new"), data).lines()).containsExactly("1", "-1");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aModelThatFindsItsDiskFullIsSavedElsewhere() throws IOException {
        Call call = Call.of("train", data, "-o", "/dev/full");
        call.assertFailed(1, "/dev/full: cannot write");
        Path spare = Path.of(call.err().replaceAll("(?s).*saved in (.*) instead.*", "$1"));
        assertThat(Call.of("predict", spare, data).lines()).containsExactly("1", "-1");
        Files.delete(spare);
    }
}
