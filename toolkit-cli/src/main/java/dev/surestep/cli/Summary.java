package dev.surestep.cli;

import dev.surestep.core.Audit;
import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Assessment;
import dev.surestep.models.Classifier;
import dev.surestep.models.Model;
import dev.surestep.models.Term;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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
        if (model instanceof Classifier classifier
                && (classifier.isCalibrated() || classifier.threshold().isPresent())) {
            output.line("decision", decision(classifier));
        }
        report.audit().ifPresent(audit -> {
            output.line("audit", "gradient " + tally(audit.gradient()));
            output.line("", "values " + tally(audit.values()));
            output.line("", Text.format("variance at %.2g of its bound", audit.varianceRatio()));
        });
    }

    private static String decision(Classifier model) {
        String goal = model.provenance().getOrDefault("threshold", "0");
        Stream<String> threshold = model.threshold().stream()
                .mapToObj(probability -> Text.format(
                        "%s from a probability of %.4g%s",
                        model.positiveClass().orElseThrow(),
                        probability,
                        Double.isNaN(Text.parse(goal)) ? ", chosen for " + goal : ""));
        return Stream.concat(threshold, model.isCalibrated() ? Stream.of("calibrated out of fold") : Stream.empty())
                .collect(Collectors.joining("; "));
    }

    static String saved(@Nullable Path modelFile) {
        return modelFile == null ? "nothing; add -o MODEL to keep the model" : modelFile.toString();
    }

    /** Prints how a new model did on other rows, and where it is. */
    static void printEnd(Output output, @Nullable Assessment test, String saved) {
        if (test != null) {
            output.line("test", test.evaluation().toString());
        }
        output.line("saved", saved);
        if (test != null) {
            printClasses(output, test);
        }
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
        parts.add(
                model.isAdditive()
                        ? additive(model.terms())
                        : model.hiddenLayers().isEmpty()
                                ? "linear"
                                : "network with hidden layers " + model.hiddenLayers());
        parts.add(provenance.getOrDefault("loss", "unknown") + " loss");
        for (String penalty : List.of("l2", "l1")) {
            double strength = Text.parse(provenance.getOrDefault(penalty, "0"));
            if (strength > 0 && !model.isAdditive()) {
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

    private static String additive(List<Term> terms) {
        long pairs = terms.stream()
                .filter(term -> term.name().contains(" & ") && term.axes().size() > 1)
                .count();
        return Text.format(
                "additive with %,d term%s, %s",
                terms.size(),
                terms.size() == 1 ? "" : "s",
                pairs == 0 ? "no pairs" : pairs == 1 ? "one of them a pair" : pairs + " of them pairs");
    }

    private static String tally(Audit.Condition condition) {
        return Text.format(
                "accurate in %,d of %,d checked iterations (promised %.0f%%)",
                condition.held(), condition.checked(), 100 * condition.promised());
    }
}
