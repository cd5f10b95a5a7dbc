package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.models.ReadOptions;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FlagNamesTest {
    private static final Pattern LITERAL = Pattern.compile("\"(?:[^\"\\\\\n]|\\\\.)*+\"");

    @Test
    void theLibrariesNameMethodsThatExistAndHaveAFlag() throws IOException {
        List<String> literals = new ArrayList<>();
        for (String module : List.of("toolkit-core", "toolkit-models")) {
            try (Stream<Path> files = Files.walk(Call.DATA.resolveSibling(module + "/src/main/java"))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    LITERAL.matcher(Files.readString(file))
                            .results()
                            .map(MatchResult::group)
                            .forEach(literals::add);
                }
            }
        }
        assertThat(literals.stream().filter(Pattern.compile("[\" (]--[a-z]").asPredicate()))
                .as("flags")
                .isEmpty();
        List<String> named = Pattern.compile("ReadOptions\\.(with\\w+)")
                .matcher(String.join("\n", literals))
                .results()
                .map(call -> call.group(1))
                .toList();
        assertThat(named)
                .isNotEmpty()
                .isSubsetOf(Stream.of(ReadOptions.class.getMethods())
                        .map(Method::getName)
                        .toList());
        assertThat(literals.stream().map(FlagNames::translate).filter(text -> text.contains("ReadOptions.with")))
                .as("methods without a flag")
                .isEmpty();
    }

    @Test
    void theCommandNamesTheFlag(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("rows.csv"), "a,class,target\n1,x,y\n2,y,x\n");
        Call.of("train", file).assertFailed(2, "say which with --label");
    }
}
