package dev.surestep.models.internal.tuning;

import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.task.Problem;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Works out a geometric path of strengths, from one that leaves almost no model to one that hardly acts. */
final class Strengths {
    private Strengths() {}

    /**
     * With g and f the gradient and the loss of the model that has intercepts alone, L1 zeroes every weight from ‖g‖∞
     * upwards, and L2 at 10·‖g‖²/f lets the weights remove at most a twentieth of the loss. Both follow the data's scale.
     */
    static List<Double> of(Search search, Task task) {
        double strongest;
        try (Workers workers = new Workers(search.recipe().get(Recipe.THREADS));
                Problem problem = Fitting.linearProblem(task, search.recipe(), workers)) {
            Objective objective = problem.objective();
            double[] point = new double[objective.dimension()];
            int weights = task.table().matrix().columns() * task.loss().outputs();
            System.arraycopy(bestIntercepts(task), 0, point, weights, point.length - weights);
            double loss = objective.value(point, Sample.all(objective.rows())).value();
            double[] slopes = Arrays.copyOf(
                    objective.gradient(point, Sample.all(objective.rows())).gradient(), weights);
            strongest = search.l1Ratio() == 0
                    ? 10 * Vectors.squaredNorm(slopes) / loss
                    : Arrays.stream(slopes).map(Math::abs).max().orElse(0) / search.l1Ratio();
        }
        double first = strongest > 0 && Double.isFinite(strongest) ? strongest : 1;
        // The weak end reaches C = 100 for L2 and C = 10 for L1, whose optimum is harder to pin down there.
        double rows = task.table().totalWeight();
        double last = search.l1Ratio() == 0 ? Math.min(1e-4 * first, 0.01 / rows) : Math.min(1e-3 * first, 0.1 / rows);
        // Four digits can be typed again.
        return IntStream.range(0, search.points())
                .mapToObj(i -> new BigDecimal(first * Math.pow(last / first, i / (search.points() - 1.0)))
                        .round(new MathContext(4))
                        .doubleValue())
                .distinct()
                .toList();
    }

    /** Returns the scores that predict the mean label, or the share of each class. Where those are not the best, they are near enough. */
    private static double[] bestIntercepts(Task task) {
        if (task.classes().isEmpty()) {
            return new double[] {task.typicalIntercept()};
        }
        double[] shares = new double[task.classes().size()];
        for (int row = 0; row < task.targets().length; row++) {
            shares[(int) task.targets()[row]] += task.table().weight(row);
        }
        Vectors.scale(shares, 1 / task.table().totalWeight());
        DoubleUnaryOperator score = task.loss().link() == Link.NONE
                ? share -> 2 * share - 1
                : task.loss().isSoftmax() ? Math::log : share -> Math.log(share / (1 - share));
        return Arrays.stream(shares)
                .skip(shares.length == 2 ? 1 : 0)
                .map(score)
                .map(own -> own + task.typicalIntercept())
                .toArray();
    }
}
