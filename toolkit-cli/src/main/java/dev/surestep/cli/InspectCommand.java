package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import dev.surestep.models.Classifier;
import dev.surestep.models.Coefficient;
import dev.surestep.models.CoefficientTable;
import dev.surestep.models.Model;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Show how a model was made, and its terms, layers or standard errors; with --json, all weights and curves.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class InspectCommand implements Runnable {
    private static final int WEIGHTS_SHOWN = 10;
    private static final int OUTPUTS_SHOWN = 20;

    @Parameters(paramLabel = "MODEL", description = "A model file of Surestep or LIBLINEAR.")
    private Path modelFile;

    @Mixin
    private Output output;

    @Override
    public void run() {
        Model model = Model.load(modelFile);
        if (output.json) {
            output.json(keys(model));
            return;
        }
        ColumnLines.print(output, model.columns());
        Summary.print(output, model);
        output.line("features", Text.format("%,d", model.features()));
        output.line(
                "made with",
                model.provenance().entrySet().stream().map(Object::toString).collect(Collectors.joining(" ")));
        if (model.coefficientTable().isPresent()) {
            output.out()
                    .println(System.lineSeparator() + model.coefficientTable().get());
        } else if (model.hiddenLayers().isEmpty()) {
            if (!model.isAdditive()) {
                printWeights(model);
            }
        } else {
            printLayers(model);
        }
        if (model.hiddenLayers().isEmpty() && model.terms().stream().anyMatch(term -> term.importance() >= 0)) {
            TermLines.print(output, model);
        }
    }

    private void printLayers(Model network) {
        List<Integer> hidden = network.hiddenLayers();
        int scores = TermLines.scores(network);
        long inputs = network.features();
        for (int at = 0; at <= hidden.size(); at++) {
            int outputs = at < hidden.size() ? hidden.get(at) : scores;
            String kind = at < hidden.size()
                    ? network.activation().orElseThrow() + " units"
                    : scores > 1 ? "scores" : "score";
            output.line(
                    "layer " + (at + 1),
                    Text.format(
                            "%,d inputs to %,d %s, %,d weights and biases",
                            inputs, outputs, kind, (inputs + 1) * outputs));
            inputs = outputs;
        }
    }

    private static Map<String, Object> keys(Model model) {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("features", model.features());
        keys.put("classes", classes(model));
        keys.put("hidden", model.hiddenLayers());
        keys.put("provenance", model.provenance());
        keys.put("report", Results.of(model.report()));
        keys.put("columns", ColumnLines.keys(model.columns()));
        keys.put("feature_names", model.featureNames());
        keys.putAll(Results.ofDecision(model));
        keys.put("additive", model.isAdditive());
        if (model.hiddenLayers().isEmpty()) {
            keys.put("terms", TermLines.keys(model));
        }
        if (model.hiddenLayers().isEmpty() && !model.isAdditive()) {
            keys.put("intercepts", model.intercepts());
            keys.put("weights", Arrays.asList(model.weights()));
            model.coefficientTable().ifPresent(table -> addErrors(keys, table));
        }
        model.activation().ifPresent(activation -> keys.put("activation", activation.toString()));
        return keys;
    }

    private static void addErrors(Map<String, Object> keys, CoefficientTable table) {
        keys.put("intercept_errors", table.interceptErrors());
        keys.put("standard_errors", Arrays.asList(table.standardErrors()));
        keys.put("dispersion", table.dispersion());
        keys.put("degrees_of_freedom", table.degreesOfFreedom());
        keys.put("null_deviance", table.nullDeviance());
        keys.put("deviance", table.deviance());
        keys.put("aic", table.aic());
        keys.put(
                "coefficients",
                table.coefficients().stream()
                        .map(ofScore -> ofScore.stream()
                                .map(each -> keys(each, table.hasFactors()))
                                .toList())
                        .toList());
    }

    private static Map<String, Object> keys(Coefficient coefficient, boolean hasFactor) {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("name", coefficient.name());
        keys.put("estimate", coefficient.estimate());
        keys.put("standard_error", coefficient.standardError());
        keys.put("statistic", coefficient.statistic());
        keys.put("p_value", coefficient.pValue());
        keys.put("interval", coefficient.interval(0.95));
        keys.put("left_out", coefficient.isLeftOut());
        keys.put("reference", coefficient.isReference());
        if (hasFactor) {
            keys.put("factor", coefficient.factor());
            keys.put("factor_interval", coefficient.factorInterval(0.95));
        }
        return keys;
    }

    private void printWeights(Model model) {
        double[][] weights = model.weights();
        List<String> names = model.featureNames();
        List<String> classes = classes(model);
        long nonZero = Arrays.stream(weights)
                .flatMapToDouble(Arrays::stream)
                .filter(weight -> weight != 0)
                .count();
        output.line("weights", Text.format("%,d of %,d are not zero", nonZero, (long) weights.length * names.size()));
        // Raw weights do not compare across units, so they are ranked only for a model that knows no better.
        boolean isRanked = model.terms().stream().anyMatch(term -> term.importance() >= 0);
        for (int c = 0; !isRanked && c < Math.min(OUTPUTS_SHOWN, weights.length); c++) {
            double[] own = weights[c];
            String whose = classes.isEmpty() ? "" : " for class " + classes.get(weights.length == 1 ? 1 : c);
            output.out()
                    .println(Text.format("%nLargest weights%s:%n  %12.5g  intercept", whose, model.intercepts()[c]));
            IntStream.range(0, own.length)
                    .filter(j -> own[j] != 0)
                    .boxed()
                    .sorted(Comparator.comparingDouble(j -> -Math.abs(own[j])))
                    .limit(weights.length == 1 ? WEIGHTS_SHOWN : WEIGHTS_SHOWN / 3)
                    .forEach(j -> output.out()
                            .println(Text.format("  %12.5g  feature %s", own[j], Text.inOneLine(names.get(j)))));
        }
    }

    private static List<String> classes(Model model) {
        return model instanceof Classifier classifier ? classifier.classes() : List.of();
    }
}
