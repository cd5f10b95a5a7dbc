package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.proof.Recession;
import dev.surestep.models.internal.loss.KinkedLoss;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.penalty.Regularizer;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a search minimises.
 *
 * @param rows the rows with their loss
 * @param penalty the penalty
 * @param names gives a column's name, for messages
 * @param recession tells when there is no minimiser
 * @param legacy what the fits on a path share; null for a single fit
 */
public record Goal(
        Rows rows,
        Regularizer penalty,
        IntFunction<String> names,
        Recession recession,
        @Nullable Legacy legacy) {
    public Goal(Rows rows, Regularizer penalty, IntFunction<String> names, @Nullable Legacy legacy) {
        this(rows, penalty, names, new Recession(rows, penalty, names), legacy);
    }

    /** Returns whether one of the searches can take this problem. A kink needs a number for each row. */
    public boolean hasSearch() {
        return penalty.suitsNewton()
                && (rows.shape().loss().isSmooth()
                        || (rows.shape().loss() instanceof KinkedLoss && rows.local() != null));
    }

    /** Starts the search that suits it, from a point in the units of the data. */
    public Iteration search(Run run, double[] start) {
        run.describePreconditioner("hessian");
        return DualSearch.suits(this, start) ? new DualSearch(run, this, start) : newton(run, start);
    }

    Iteration newton(Run run, double[] start) {
        Loss loss = rows.shape().loss();
        if (loss instanceof KinkedLoss kinked) {
            return new Handover(run, this, new AugmentedLagrangian(run, this, kinked, start));
        }
        NewtonSearch search = new NewtonSearch(run, this, start);
        return penalty.isSmooth() || rows.local() == null || loss.isSoftmax() || !loss.isConvex()
                ? search
                : new Handover(run, this, search);
    }

    MemoryRows local() {
        return Objects.requireNonNull(rows.local());
    }

    /** Returns the mean distance of the labels from their mean, which sets the scale of the scores; 1 for classes. */
    double spread() {
        if (rows.shape().loss().classifies()) {
            return 1;
        }
        double[] targets = local().examples().targets();
        double mean = Arrays.stream(targets).average().orElse(0);
        double spread = Arrays.stream(targets)
                .map(target -> Math.abs(target - mean))
                .average()
                .orElse(0);
        return spread > 1e-12 * Math.abs(mean) ? spread : mean != 0 ? Math.abs(mean) : 1;
    }
}
