package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.Source;
import dev.surestep.models.Trainer;
import dev.surestep.models.internal.data.Hint;
import java.io.IOException;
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
                for (Path file : files.filter(Files::isRegularFile)
                        .filter(path -> !path.endsWith("Hint.java"))
                        .toList()) {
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
        assertThat(literals).as("methods without a flag").noneMatch(text -> text.contains("ReadOptions.with"));
        List<String> methods = Stream.of(ReadOptions.class, Trainer.class, Source.class, Model.class)
                .flatMap(type ->
                        Stream.of(type.getMethods()).map(method -> type.getSimpleName() + "." + method.getName()))
                .toList();
        List<String> flags = Main.commandLine("").getSubcommands().values().stream()
                .flatMap(command -> command.getCommandSpec().options().stream())
                .flatMap(option -> Stream.of(option.names()))
                .toList();
        for (Hint hint : Hint.values()) {
            System.clearProperty("surestep.flags");
            assertThat(methods).contains(hint.toString().replaceFirst("\\(.*", ""));
            System.setProperty("surestep.flags", "true");
            assertThat(flags).contains(hint.toString().replaceFirst(" .*", "").replace("--no-header", "--header"));
        }
    }

    @Test
    void theCommandNamesTheFlag(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("rows.csv"), "a,class,target\n1,x,y\n2,y,x\n");
        Call.of("train", file).assertFailed(2, "say which with --label");
    }
}
