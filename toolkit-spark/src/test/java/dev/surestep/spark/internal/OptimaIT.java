package dev.surestep.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Classifier;
import dev.surestep.models.Internals;
import dev.surestep.models.Model;
import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Recipe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Trains problems with known optima. The property {@code surestep.optima} names their table, with the tab-separated
 * columns name, file, loss, l2, l1, intercept and optimum; the files lie in the folder {@code data} beside it.
 */
@Tag("external")
@EnabledIfSystemProperty(named = "surestep.optima", matches = ".+")
class OptimaIT {
    @ParameterizedTest
    @ValueSource(strings = {"l2-a9a", "softmax-dna", "ridge-cpusmall", "l1-a9a"})
    void isCertifiedOnAnyPartitionsInAnyOrder(String name) throws IOException {
        Path table = Path.of(System.getProperty("surestep.root")).resolve(System.getProperty("surestep.optima"));
        String[] problem = Files.readAllLines(table).stream()
                .map(line -> line.split("\t"))
                .filter(fields -> fields[0].equals(name))
                .findFirst()
                .orElseThrow();
        Recipe recipe = new Recipe(problem[2])
                .with(Recipe.L2, Double.valueOf(problem[3]))
                .with(Recipe.L1, Double.valueOf(problem[4]))
                .with(Recipe.INTERCEPT, problem[5].equals("yes"));
        double optimum = Double.parseDouble(problem[6]);
        List<Row> rows = new ArrayList<>(LocalSpark.SPARK
                .read()
                .format("libsvm")
                .load(table.resolveSibling("data")
                        .resolve(problem[1])
                        .normalize()
                        .toString())
                .selectExpr("label", "1d", "features")
                .collectAsList());

        for (String order : List.of("as read", "sorted")) {
            for (int partitions : new int[] {1, 3, 16}) {
                Dataset<Row> frame = LocalSpark.frame(LocalSpark.spread(rows, partitions));
                try (ClusterFit fit = LocalSpark.COLUMNS.open(frame, recipe, false)) {
                    ModelData model = Internals.data(fit.train());
                    double excess = 1 - optimum / objective(model, rows, recipe);
                    System.out.println(Text.format(
                            "%s, %s, %d partitions: %.1e above the optimum, %d jobs, %s",
                            name, order, partitions, excess, fit.jobs(), model.report()));
                    assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
                    assertThat(model.report().relativeGap().orElseThrow()).isBetween(excess - 1e-9, 1e-6);
                    assertThat(excess).isGreaterThan(-1e-8);
                }
            }
            rows.sort(Comparator.comparingDouble(row -> row.getDouble(0)));
        }
    }

    /** Works out the objective from the model's predictions alone. */
    private static double objective(ModelData data, List<Row> rows, Recipe recipe) {
        Model model = Internals.model(data);
        double losses = 0;
        for (Row row : rows) {
            double[] features = row.<Vector>getAs(2).toArray();
            losses += model instanceof Classifier classifier
                    ? -Math.log(
                            classifier.probabilities(features)[data.classes().indexOf(Text.number(row.getDouble(0)))])
                    : Math.pow(model.scores(features)[0] - row.getDouble(0), 2) / 2;
        }
        return losses / rows.size()
                + Arrays.stream(data.layers().get(0).weights())
                        .map(weight ->
                                recipe.get(Recipe.L2) / 2 * weight * weight + recipe.get(Recipe.L1) * Math.abs(weight))
                        .sum();
    }
}
