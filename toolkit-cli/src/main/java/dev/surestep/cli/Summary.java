package dev.surestep.cli;

import dev.surestep.core.Audit;
import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Assessment;
import dev.surestep.models.Classifier;
import dev.surestep.models.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The lines that describe a model and its training. */
final class Summary {
    private static final int CLASSES_SHOWN = 10;

    private static final int CLASSES_IN_TABLE = 100;

    private Summary() {}

    static void print(Output output, Model model) {
        Report report = model.report();
        output.line("model", kind(model));
        if (report.stop() == Stop.IMPORTED) {
            output.line("solver", report.solver());
            output.line("result", report.toString());
            return;
        }
        output.line(
                "solver",
                Text.format(
                        "%s, %,d iteration%s in %.2f s",
                        report.solver(), report.iterations(), report.iterations() == 1 ? "" : "s", report.seconds()));
        output.line("objective", Text.format("%.10g", report.objective()));
        output.line("result", report.toString());
        report.audit().ifPresent(audit -> {
            output.line("audit", "gradient " + tally(audit.gradient()));
            output.line("", "values " + tally(audit.values()));
            output.line("", Text.format("variance at %.2g of its bound", audit.varianceRatio()));
        });
    }

    static void printClasses(Output output, Assessment test) {
        test.confusion().ifPresent(confusion -> {
            output.out().println();
            output.out()
                    .println(
                            confusion.classes().size() > CLASSES_IN_TABLE
                                    ? "--json gives precision, recall and F1 for each of the "
                                            + confusion.classes().size() + " classes"
                                    : confusion);
        });
    }

    private static String kind(Model model) {
        List<String> parts = new ArrayList<>();
        Map<String, String> provenance = model.provenance();
        parts.add(model.hiddenLayers().isEmpty() ? "linear" : "network with hidden layers " + model.hiddenLayers());
        parts.add(provenance.getOrDefault("loss", "unknown") + " loss");
        for (String penalty : List.of("l2", "l1")) {
            double strength = Text.parse(provenance.getOrDefault(penalty, "0"));
            if (strength > 0) {
                parts.add(Text.format("%s %.3g", penalty, strength));
            }
        }
        if (model instanceof Classifier classifier) {
            List<String> classes = classifier.classes();
            parts.add(classes.size() + " classes"
                    + (classes.size() > CLASSES_SHOWN ? "" : " (" + String.join(", ", classes) + ")"));
        }
        return String.join(", ", parts);
    }

    private static String tally(Audit.Condition condition) {
        return Text.format(
                "accurate in %,d of %,d checked iterations (promised %.0f%%)",
                condition.held(), condition.checked(), 100 * condition.promised());
    }
}
