package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Version;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point, which turns every failure into one message and an exit status. */
@Command(
        name = "surestep",
        scope = ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        version = "surestep " + Version.NUMBER)
public final class Main {
    private static final int BAD_INPUT = 2;
    private static final int FAILURE = 1;

    private Main() {}

    /** Runs the command and exits with its status. */
    public static void main(String[] arguments) {
        PrintWriter out = writer(new StandardOutput(), false);
        PrintWriter err = writer(new FileOutputStream(FileDescriptor.err), true);
        // Standard output holds results alone, whatever a library prints.
        System.setOut(System.err);
        // Figures are drawn without a display, even where DISPLAY names one.
        System.setProperty("java.awt.headless", "true");
        // A proxy's password comes from the user's own variable, and Java would withhold it on the way to https.
        System.getProperties().putIfAbsent("jdk.http.auth.tunneling.disabledSchemes", "");
        // SLF4J complains if one thread logs while another is still setting it up.
        LoggerFactory.getILoggerFactory();
        int status = run(out, err, arguments);
        Interruption.release();
        System.exit(status);
    }

    static int run(PrintWriter results, PrintWriter messages, String... arguments) {
        if (arguments.length > 0 && arguments[0].equals("help")) {
            return arguments.length > 1
                    ? run(results, messages, arguments[1], "--help")
                    : run(results, messages, "--help");
        }
        PrintWriter out = new PrintWriter(new Printable(results, UnaryOperator.identity()));
        PrintWriter err = new PrintWriter(new Printable(messages, Text::withoutPasswords), true);
        Remarks.forget();
        // The library's messages then name flags in place of its methods.
        System.setProperty("surestep.flags", "true");
        CommandLine line = commandLine(arguments.length == 0 ? "" : arguments[0])
                .setOut(results)
                .setErr(err)
                .setExpandAtFiles(false)
                .setExecutionStrategy(parsed -> {
                    // Help may have colours.
                    Integer helped = CommandLine.executeHelpRequest(parsed);
                    parsed.commandSpec().commandLine().setOut(out);
                    return helped != null ? helped : new CommandLine.RunLast().execute(parsed);
                })
                .setParameterExceptionHandler((fault, given) -> misuse(fault))
                .setExecutionExceptionHandler((fault, command, parsed) -> failure(fault, err));
        try {
            if (arguments.length == 0) {
                line.usage(messages);
                return BAD_INPUT;
            }
            int status = line.execute(arguments);
            if (results.checkError() && status == 0) {
                err.println("error: cannot write to standard output");
                return FAILURE;
            }
            return status;
        } catch (OutOfMemoryError e) {
            err.println("error: out of memory; Java may use "
                    + Text.bytes((double) Runtime.getRuntime().maxMemory())
                    + ". Raise that with SURESTEP_OPTS=-Xmx<size>");
            return FAILURE;
        } catch (UnsatisfiedLinkError e) {
            err.println("error: " + e.getMessage());
            return FAILURE;
        } finally {
            out.flush();
            err.flush();
        }
    }

    /** Reading a subcommand's annotations is slow, so only the one that is called gets read. */
    static CommandLine commandLine(String called) {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        commands.put("train", TrainCommand::new);
        commands.put("predict", PredictCommand::new);
        commands.put("evaluate", EvaluateCommand::new);
        commands.put("inspect", InspectCommand::new);
        commands.put("report", ReportCommand::new);
        commands.put("solvers", SolversCommand::new);
        commands.put("compare", CompareCommand::new);
        commands.put("export", ExportCommand::new);
        commands.put("tune", TuneCommand::new);
        commands.put("fetch", FetchCommand::new);
        CommandLine line = new CommandLine(new Main());
        commands.forEach((name, command) -> {
            if (name.equals(called) || !commands.containsKey(called)) {
                CommandLine own = new CommandLine(command.get());
                if (!name.equals("compare")) {
                    own.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, new FlagGroups());
                }
                line.addSubcommand(name, own);
            }
        });
        line.getCommandSpec()
                .usageMessage()
                .description("Trains models with no learning rate, no batch size, and proof that the answer is right.")
                .footer("%nStart with: surestep train data/breast-cancer.svm%nEach command has its own --help.");
        return line;
    }

    private static int misuse(ParameterException fault) {
        CommandLine command = fault.getCommandLine();
        command.getErr().println("error: " + String.valueOf(fault.getMessage()).replaceFirst("^Error: ", ""));
        UnmatchedArgumentException.printSuggestions(fault, command.getErr());
        command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return BAD_INPUT;
    }

    private static int failure(Exception fault, PrintWriter err) {
        if (fault instanceof BadInputException || fault instanceof UncheckedIOException) {
            err.println("error: " + fault.getMessage());
            return fault instanceof BadInputException ? BAD_INPUT : FAILURE;
        }
        if (fault instanceof CancellationException) {
            err.println("error: " + fault.getMessage());
            return FAILURE;
        }
        err.println("error: this is a fault in Surestep; please report it with the lines below");
        fault.printStackTrace(err);
        return FAILURE;
    }

    private static PrintWriter writer(OutputStream stream, boolean flushesLines) {
        return new PrintWriter(
                new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8)), flushesLines);
    }
}
