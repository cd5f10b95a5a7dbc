package dev.surestep.models.internal.task;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.loss.AdaptedLoss;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Targets;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.penalty.Parts;
import dev.surestep.models.internal.penalty.Penalty;
import dev.surestep.models.internal.penalty.Regularizer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/**
 * A recipe applied to data, with every default resolved.
 *
 * @param table the data, with class weights folded into its row weights
 * @param classes the classes in order; empty for regression
 * @param targets each row's number, or the position of its class
 * @param loss the loss
 * @param penalties the penalties, which add up
 * @param intercept whether intercepts are fitted
 */
public record Task(
        Table table, List<String> classes, double[] targets, Loss loss, List<Penalty> penalties, boolean intercept) {
    public static Task of(Recipe recipe, Table given) {
        Table data = given.labelled();
        if (!recipe.classifies() && recipe.weighsClasses()) {
            throw new BadInputException(
                    "class weights need classes, but the " + recipe.loss().name() + " loss predicts a number");
        }
        Table table = recipe.weighsClasses() ? withClassWeights(recipe, data) : data;
        List<String> classes = recipe.classifies() ? classes(table) : List.of();
        double[] targets = recipe.classifies() ? positions(table, classes) : Targets.of(table, recipe.loss());
        if (table.matrix().columns() == 0 && !recipe.get(Recipe.INTERCEPT)) {
            throw new BadInputException(
                    table.source() + ": there are no features and no intercept, so there is nothing to fit");
        }
        if (classes.size() > 2 && table.hasOffsets()) {
            throw new BadInputException(table.source() + ": an offset or an exposure needs a single score, but "
                    + classes.size() + " classes have one each");
        }
        Task task = new Task(
                table,
                classes,
                targets,
                recipe.loss().forClasses(classes.size()),
                recipe.penalties(table.totalWeight(), table.schema()),
                recipe.get(Recipe.INTERCEPT));
        task.requireRoomBetweenBounds();
        if (task.loss() instanceof AdaptedLoss adapted) {
            adapted.check(targets, task.typicalScore());
        }
        return task;
    }

    /** Returns this task on the same rows in other columns. */
    public Task on(Table other) {
        return new Task(other, classes, targets, loss, penalties, intercept);
    }

    public Regularizer penalty() {
        return Parts.sum(penalties, table.matrix().columns(), loss.outputs());
    }

    private void requireRoomBetweenBounds() {
        Separable kinks = penalty().kinks();
        for (int j = 0; kinks.isBounded() && j < table.matrix().columns() * loss.outputs(); j++) {
            if (kinks.lower().at(j) > kinks.upper().at(j)) {
                throw new BadInputException(table.source() + ": the bounds of '"
                        + table.schema().names().get(j / loss.outputs()) + "' lie outside the box");
            }
        }
    }

    /** Returns the score that predicts the mean label; 0 for classes, and for a mean that no score predicts. */
    public double typicalScore() {
        double mean = classes.isEmpty() ? mean(row -> targets[row]) : 0;
        return Double.isFinite(loss.link().score(mean)) ? loss.link().score(mean) : mean;
    }

    /** Returns the intercept with which the rows, given their offsets, are predicted right on average. */
    public double typicalIntercept() {
        double[] offsets = table.totalOffsets();
        if (offsets == null) {
            return typicalScore();
        }
        if (loss.link() != Link.LOG) {
            return typicalScore() - mean(row -> offsets[row]);
        }
        double top = IntStream.range(0, offsets.length)
                .filter(row -> table.weight(row) > 0)
                .mapToDouble(row -> offsets[row])
                .max()
                .orElseThrow();
        return typicalScore() - top - Math.log(mean(row -> Math.exp(Math.min(0, offsets[row] - top))));
    }

    private double mean(IntToDoubleFunction term) {
        double total = table.totalWeight();
        double sum = 0;
        for (int row = 0; row < targets.length; row++) {
            sum += table.weight(row) / total * term.applyAsDouble(row);
        }
        return sum;
    }

    /** Returns the classes that have weight: one without would drive its intercept to minus infinity. */
    private static List<String> classes(Table table) {
        Labels labels = table.weights() == null
                ? table.labels()
                : table.labels()
                        .select(IntStream.range(0, table.rows())
                                .filter(row -> table.weight(row) > 0)
                                .toArray());
        List<String> classes = labels.classes(table.source());
        if (classes.size() < 2) {
            throw new BadInputException(table.source() + ": every row has the class '" + classes.get(0)
                    + "', but classification needs at least two");
        }
        if (classes.size() > 2 && labels.firstWord() == null) {
            Optional<String> fraction = classes.stream()
                    .filter(label -> Labels.number(label) % 1 != 0)
                    .findFirst();
            boolean areShares = fraction.isPresent()
                    && classes.stream().allMatch(label -> Math.abs(Labels.number(label) - 0.5) <= 0.5);
            String cure = areShares
                    ? "To predict a share, use " + Hint.BINOMIAL
                    : "To predict a number, use the squared loss";
            if (areShares && classes.size() <= 20) {
                Faults.log().warn("{}: the labels are taken as {} classes. {}", table.source(), classes.size(), cure);
            }
            if (fraction.isPresent() && classes.size() > 20) {
                throw new BadInputException(table.source() + ": the labels have " + classes.size() + " values such as "
                        + fraction.get() + ", which do not look like classes. " + cure);
            }
            if (classes.size() > 20 && classes.size() > Math.sqrt(table.rows())) {
                LoggerFactory.getLogger(Task.class)
                        .warn(
                                "{}: the labels make {} classes; to predict a number, use the squared loss",
                                table.source(),
                                classes.size());
            }
        }
        return classes;
    }

    private static double[] positions(Table table, List<String> classes) {
        double[] positions = table.labels().encode(classes, table.source());
        for (int row = 0; table.weights() != null && row < positions.length; row++) {
            positions[row] = Math.max(0, positions[row]);
        }
        return positions;
    }

    private static Table withClassWeights(Recipe recipe, Table table) {
        List<String> classes = classes(table);
        double[] positions = positions(table, classes);
        double[] factors = new double[classes.size()];
        Arrays.fill(factors, 1);
        if (recipe.get(Recipe.BALANCED)) {
            double[] totals = new double[classes.size()];
            for (int row = 0; row < positions.length; row++) {
                totals[(int) positions[row]] += table.weight(row);
            }
            double evenShare = table.totalWeight() / totals.length;
            Arrays.setAll(factors, c -> evenShare / totals[c]);
        }
        recipe.get(Recipe.CLASS_WEIGHTS).forEach((label, weight) -> {
            int position =
                    (int) Labels.ofTexts(List.of(label), row -> "class weights").encode(classes, table.source())[0];
            if (position < 0) {
                throw new BadInputException(table.source() + ": there is no class '" + label + "' to weigh; "
                        + Text.suggest(label, classes));
            }
            factors[position] = weight;
        });
        double[] weights = new double[positions.length];
        Arrays.setAll(weights, row -> table.weight(row) * factors[(int) positions[row]]);
        return table.with(SideColumn.WEIGHT, weights);
    }

    /** Returns what tells this problem from others, for checkpoints and provenance. */
    public Map<String, String> identity() {
        Map<String, String> identity = identity(table.fingerprint(), loss, penalties, intercept);
        if (table.hasOffsets()) {
            identity.put(ModelData.OFFSETS, "true");
        }
        return identity;
    }

    /** Returns the identity of a problem on the data with some fingerprint. */
    public static Map<String, String> identity(
            String fingerprint, Loss loss, List<Penalty> penalties, boolean intercept) {
        Map<String, String> identity = new LinkedHashMap<>();
        identity.put("data", fingerprint);
        identity.put("loss", loss.name());
        penalties.forEach(penalty -> penalty.describe(identity));
        identity.put("intercept", Boolean.toString(intercept));
        return identity;
    }
}
