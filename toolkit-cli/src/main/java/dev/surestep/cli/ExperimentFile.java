package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** Turns lines of {@code name = value} into the flags of the same names, so that the file needs no grammar of its own. */
final class ExperimentFile {
    private static final String DATA = "file";
    private static final Set<String> PATHS = Set.of(DATA, "test", "output");
    private static final Set<String> NOT_IN_FILES = Set.of("experiment", "help", "version");

    private ExperimentFile() {}

    /** Returns the arguments that follow the subcommand's name. */
    static List<String> arguments(CommandSpec command) {
        List<String> all = command.root().commandLine().getParseResult().originalArgs();
        return all.subList(all.indexOf(command.name()) + 1, all.size());
    }

    /**
     * Returns the flags of the file and of the command line, which wins, without {@code --experiment}. A fresh parser
     * checks each line, so that an error can name it.
     */
    static List<String> merge(Path file, CommandSpec command, Supplier<CommandLine> parser) {
        ParseResult given = command.commandLine().getParseResult();
        Map<String, OptionSpec> options = new TreeMap<>();
        command.options().forEach(option -> options.put(option.longestName().replaceFirst("^-+", ""), option));
        options.keySet().removeAll(NOT_IN_FILES);
        List<String> data = new ArrayList<>(
                given.matchedPositionals().isEmpty()
                        ? List.of()
                        : given.matchedPositional(0).originalStringValues());
        List<String> flags = new ArrayList<>();
        List<String> lines = lines(file);
        for (int i = 0; i < lines.size(); i++) {
            String[] parts = lines.get(i).replaceFirst("(^|\\s)#.*", "").split("=", 2);
            String name = parts[0].strip();
            if (name.isEmpty() && parts.length == 1) {
                continue;
            }
            String value = parts.length == 1 ? "" : parts[1].strip();
            OptionSpec option = options.get(name);
            try {
                requireKnown(name, value, option, options.keySet());
                value = PATHS.contains(name) ? file.resolveSibling(value).toString() : value;
                if (option == null && given.matchedPositionals().isEmpty()) {
                    data.add(value);
                } else if (option != null && !given.hasMatchedOption(option)) {
                    flags.add(option.longestName() + (value.isEmpty() ? "" : "=" + value));
                    parser.get().parseArgs(flags.toArray(String[]::new));
                }
            } catch (BadInputException | ParameterException | InvalidPathException e) {
                throw new BadInputException(file + ", line " + (i + 1) + ": " + e.getMessage(), e);
            }
        }
        options.values().stream().filter(given::hasMatchedOption).forEach(option -> flags.addAll(spelt(option)));
        data.replaceAll(path -> path.length() > 1 && path.startsWith("-") ? "./" + path : path);
        data.addAll(flags);
        return data;
    }

    private static void requireKnown(String name, String value, @Nullable OptionSpec option, Set<String> names) {
        if (option == null && !name.equals(DATA)) {
            throw new BadInputException("there is no setting '" + name + "'; "
                    + Text.suggest(
                            name, Stream.concat(Stream.of(DATA), names.stream()).toList()));
        }
        if (value.isEmpty() && (option == null || option.arity().max() > 0)) {
            throw new BadInputException("write " + name + " = VALUE");
        }
    }

    private static List<String> spelt(OptionSpec option) {
        return option.originalStringValues().stream()
                .map(value -> option.longestName() + "=" + value)
                .toList();
    }

    private static List<String> lines(Path file) {
        try {
            return Files.readString(file).replaceFirst("^\uFEFF", "").lines().toList();
        } catch (CharacterCodingException e) {
            throw new BadInputException(file + ": an experiment file must be UTF-8 text", e);
        } catch (IOException e) {
            throw new BadInputException(file + ": cannot read: " + SafeFiles.cause(e), e);
        }
    }

    /** Joins arguments so that a POSIX shell reads them back. */
    static String quoted(List<String> arguments) {
        return arguments.stream()
                .map(word -> word.matches("[\\w./,=+:-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" "));
    }
}
