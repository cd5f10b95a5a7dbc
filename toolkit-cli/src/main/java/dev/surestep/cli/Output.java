package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import java.io.PrintWriter;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where a command prints, and whether as JSON. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class Output {
    @Option(names = "--json", order = 9, description = "Print one JSON object instead of text.")
    boolean json;

    @Spec
    private CommandSpec spec;

    PrintWriter out() {
        return spec.root().commandLine().getOut();
    }

    PrintWriter err() {
        return spec.root().commandLine().getErr();
    }

    void json(Map<String, ?> object) {
        Json.print(out(), object);
    }

    /** Prints one line of a report: a heading in its column, then the text. */
    void line(String heading, String text) {
        out().println(heading + " ".repeat(Math.max(1, 11 - heading.length())) + Text.inOneLine(text));
    }

    void warn(String warning) {
        out().flush();
        err().println("warning: " + warning);
    }
}
