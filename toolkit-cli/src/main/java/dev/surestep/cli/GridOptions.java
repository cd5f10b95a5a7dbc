package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Trainer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags that span the grid of an experiment. */
final class GridOptions {
    private static final List<String> PENALTIES = List.of("l2", "l1", "C");

    @Option(
            names = "--vary",
            paramLabel = "KEY=A,B",
            order = 190,
            description = "Make a problem of each value of l2, l1 or C; may be repeated.")
    private List<String> varied = List.of();

    @Option(
            names = "--solvers",
            paramLabel = "A,B",
            order = 200,
            description = "Some of 'surestep solvers'. Default: auto.")
    private String names = "auto";

    @Option(
            names = "--set",
            paramLabel = "KEY=A,B",
            order = 201,
            description =
                    "Try each value in every solver that has the key; SOLVER.KEY sets one solver. May be repeated.")
    private List<String> settings = List.of();

    @Option(
            names = "--repeat",
            paramLabel = "N",
            order = 202,
            description = "Runs of each, with seeds counting up from --seed. Default: 1.")
    private int repeats = 1;

    @Spec(Spec.Target.MIXEE)
    @SuppressWarnings("NullAway.Init") // picocli fills it.
    private CommandSpec command;

    private record Choices(String key, List<String> values) {
        static Choices parse(String flag, String text) {
            int sign = text.indexOf('=');
            if (sign < 1) {
                throw new BadInputException(flag + " takes KEY=VALUE or KEY=A,B, but has '" + text + "'");
            }
            return new Choices(text.substring(0, sign).strip(), split(text.substring(sign + 1)));
        }
    }

    int repeats() {
        return repeats;
    }

    /** Returns each solver with each combination of the values of its keys. */
    List<Solver> solvers(RunOptions run) {
        List<Solver> solvers =
                split(names).stream().map(Solver::named).map(run::configure).toList();
        for (String setting : settings) {
            solvers = expand(solvers, Choices.parse("--set", setting));
        }
        return solvers;
    }

    private static List<Solver> expand(List<Solver> solvers, Choices choices) {
        String key = choices.key().substring(choices.key().indexOf('.') + 1);
        List<Solver> expanded = new ArrayList<>();
        Set<String> known = new TreeSet<>();
        for (Solver solver : solvers) {
            List<String> spellings = solver.keys().stream()
                    .map(setting -> key.equals(choices.key()) ? setting.name() : solver.name() + "." + setting.name())
                    .toList();
            known.addAll(spellings);
            if (!spellings.contains(choices.key())) {
                expanded.add(solver);
            } else if (solver.settings().containsKey(key)) {
                throw new BadInputException(
                        "--set gives " + key + " of " + solver.name() + " twice; list its values as " + key + "=A,B");
            } else {
                choices.values().forEach(value -> expanded.add(solver.with(key, value)));
            }
        }
        if (!known.contains(choices.key())) {
            throw new BadInputException("none of these solvers has the key '" + choices.key() + "'; "
                    + (known.isEmpty() ? "they take none" : Text.suggest(choices.key(), known)));
        }
        return expanded;
    }

    /** Returns a trainer for each combination of penalties, under the words that it adds to a problem's name. */
    Map<String, Trainer<?>> trainers(Trainer<?> base) {
        Map<String, Trainer<?>> trainers = Map.of("", base);
        Set<String> given = new HashSet<>();
        for (String key : PENALTIES) {
            if (command.commandLine().getParseResult().hasMatchedOption(key.equals("C") ? "-C" : "--" + key)) {
                given.add(penalty(key));
            }
        }
        for (String text : varied) {
            Choices choices = Choices.parse("--vary", text);
            if (!given.add(penalty(choices.key()))) {
                throw new BadInputException("--vary " + choices.key() + " sets a penalty that is already given");
            }
            Map<String, Trainer<?>> expanded = new LinkedHashMap<>();
            trainers.forEach((name, trainer) -> choices.values()
                    .forEach(value -> expanded.put(
                            name + " " + choices.key() + "=" + value, penalised(trainer, choices.key(), value))));
            trainers = expanded;
        }
        return trainers;
    }

    /** Returns which penalty a key sets. */
    private static String penalty(String key) {
        if (!PENALTIES.contains(key)) {
            throw new BadInputException("--vary has no key '" + key + "'; " + Text.suggest(key, PENALTIES));
        }
        return key.equals("C") ? "l2" : key;
    }

    private static Trainer<?> penalised(Trainer<?> trainer, String key, String text) {
        double value = Text.parse(text);
        if (Double.isNaN(value)) {
            throw new BadInputException("--vary " + key + " takes numbers, but has '" + text + "'");
        }
        return key.equals("l1")
                ? trainer.withL1(value)
                : key.equals("l2") ? trainer.withL2(value) : trainer.withC(value);
    }

    private static List<String> split(String list) {
        return Arrays.stream(list.split(",", -1)).map(String::strip).toList();
    }
}
