package dev.surestep.models.internal.interop;

import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Activation;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.models.internal.metrics.Decision;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.term.Terms;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Reads one model file of LIBLINEAR: keys with values up to the word {@code w}, then a row of weights for each feature
 * and, if {@code bias} is not negative, one for a constant feature of that value. Memory grows with the weights that
 * are really there, never with what the header claims.
 */
final class LiblinearReader {
    static final List<String> KEYS = List.of("solver_type", "nr_class", "nr_feature", "bias", "label", "rho");

    private final Words words;
    private LiblinearSolver solver = LiblinearSolver.L2R_LR;
    private int classCount;
    private int features;
    private double bias;
    private double rho;
    /** In the order of the file's columns. */
    private final List<Integer> labels = new ArrayList<>();

    LiblinearReader(Words words) {
        this.words = words;
    }

    /** Reads the model from a text of at most {@code bytes}. */
    ModelData read(long bytes) throws IOException {
        readHeader();
        long claimed = (features + (bias < 0 ? 0L : 1L)) * solver.columns(classCount);
        if (claimed > bytes / 2) {
            throw words.fault(Text.format("the header claims %,d weights, more than the file can hold", claimed));
        }
        List<Integer> sorted = labels.stream().sorted().toList();
        int[] columns =
                sorted.size() > 2 ? sorted.stream().mapToInt(labels::indexOf).toArray() : new int[] {0};
        // LIBLINEAR's one score speaks for its first label, and ours for the larger.
        double sign = sorted.size() == 2 && labels.equals(sorted) ? -1 : 1;

        IntStream.Builder indices = IntStream.builder();
        DoubleStream.Builder weights = DoubleStream.builder();
        long kept = 0;
        for (int before = 0; before < features; before++) {
            double[] row = readRow(columns, sign);
            // The last feature always stays, since it gives the model's width.
            if (before == features - 1 || Arrays.stream(row).anyMatch(weight -> weight != 0)) {
                indices.add(before + 1);
                Arrays.stream(row).forEach(weights);
                kept += row.length;
                requireRoom(kept);
            }
        }
        double[] intercepts = bias < 0 ? new double[columns.length] : readRow(columns, sign * bias);
        intercepts[0] -= rho;
        if (!Vectors.isFinite(intercepts)) {
            throw words.fault("the bias times its weight is not a finite number");
        }
        if (!words.next().isEmpty()) {
            throw words.fault(Text.format("there is more than the %,d weights that the header claims", claimed));
        }
        return model(
                new Schema.Indexed(1, indices.build().toArray()),
                sorted.stream().map(Object::toString).toList(),
                new Layer(weights.build().toArray(), intercepts));
    }

    private void readHeader() throws IOException {
        Set<String> seen = new HashSet<>();
        for (String key = words.required("the line 'w'"); !key.equals("w"); key = words.required("the line 'w'")) {
            if (!seen.add(key)) {
                throw words.fault(key + " is given twice");
            }
            switch (key) {
                case "solver_type" -> solver = readSolver();
                case "nr_class" -> classCount = words.whole(key, 2, Limits.CLASSES);
                case "nr_feature" -> features = words.whole(key, 0, Integer.MAX_VALUE);
                case "bias" -> bias = words.number(key);
                case "rho" -> rho = words.number(key);
                case "label" -> readLabels();
                default -> throw words.fault(Words.quote(key) + " is not a key of LIBLINEAR's model files");
            }
        }
        List<String> needed = new ArrayList<>(List.of("solver_type", "nr_class", "nr_feature", "bias"));
        boolean oneClass = solver == LiblinearSolver.ONECLASS_SVM;
        if (oneClass || solver.isRegression()) {

            labels.clear();
            if (seen.contains("nr_class") && classCount != 2) {
                throw words.fault("nr_class must be 2 for " + solver + ", but is " + classCount);
            }
        } else {
            needed.add("label");
        }
        if (oneClass) {
            needed.add("rho");
            labels.addAll(List.of(1, -1));
        } else {
            rho = 0;
        }
        needed.removeAll(seen);
        if (!needed.isEmpty()) {
            throw words.fault("the header lacks " + String.join(" and ", needed));
        }
    }

    private LiblinearSolver readSolver() throws IOException {
        String name = words.required("the solver_type");
        return Arrays.stream(LiblinearSolver.values())
                .filter(known -> known.name().equals(name))
                .findFirst()
                .orElseThrow(() -> words.fault("the solver_type " + Words.quote(name) + " is unknown"));
    }

    private void readLabels() throws IOException {
        if (classCount == 0) {
            throw words.fault("nr_class must come before the labels");
        }
        while (labels.size() < classCount) {
            int label = words.whole("a label", Integer.MIN_VALUE, Integer.MAX_VALUE);
            if (labels.contains(label)) {
                throw words.fault("the label " + label + " is given twice");
            }
            labels.add(label);
        }
    }

    /** Reads a row, and returns the given columns times a factor. Of two Crammer-Singer columns only the first decides. */
    private double[] readRow(int[] columns, double factor) throws IOException {
        double[] row = new double[solver.columns(classCount)];
        for (int c = 0; c < row.length; c++) {
            row[c] = words.number("a weight");
        }
        double[] chosen = new double[columns.length];
        // Adding zero turns −0 into 0.
        Arrays.setAll(chosen, c -> factor * row[columns[c]] + 0.0);
        return chosen;
    }

    private void requireRoom(long weights) {
        if (weights > Limits.FEATURES) {
            throw Limits.exceeded(words.source(), "weights", Limits.FEATURES);
        }
    }

    /**
     * Equal scores are common: a row without known features has them, and Crammer-Singer training makes them. LIBLINEAR
     * then picks the second of two labels and the first of more.
     */
    private List<Integer> tieOrder(List<String> classes) {
        List<Integer> order =
                labels.stream().map(label -> classes.indexOf(label.toString())).toList();
        return order.size() == 2 ? List.of(order.get(1), order.get(0)) : order;
    }

    private ModelData model(Schema schema, List<String> classes, Layer layer) {
        Link link = !solver.hasProbabilities() ? Link.NONE : classes.size() > 2 ? Link.ONE_AGAINST_REST : Link.LOGISTIC;
        Map<String, String> provenance = new LinkedHashMap<>();
        provenance.put("imported-from", "LIBLINEAR");
        provenance.put("solver", solver.name());
        provenance.put("loss", solver.loss);
        Report report = new Report(
                solver.name(),
                Stop.IMPORTED,
                "LIBLINEAR's file does not say how its training ended",
                Double.NaN,
                OptionalDouble.empty(),
                0,
                0,
                0,
                Optional.empty());
        return new ModelData(
                schema,
                classes,
                link,
                List.of(layer),
                Activation.RELU,
                provenance,
                report,
                tieOrder(classes),
                Losses.ofModel(solver.loss, classes.size(), link),
                null,
                Terms.PLAIN,
                Decision.PLAIN);
    }
}
