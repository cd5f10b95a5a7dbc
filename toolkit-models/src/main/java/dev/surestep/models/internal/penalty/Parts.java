package dev.surestep.models.internal.penalty;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Proximal;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.objectives.Constraints;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects the parts of some penalties. Whatever is given for a column holds for each of its outputs. */
public final class Parts {
    private final int columns;
    private final int outputs;
    private final int weights;
    private final List<Quadratic.Block> blocks = new ArrayList<>();
    private PerEntry diagonal = PerEntry.all(0);
    private Separable kinks = Separable.NONE;
    private @Nullable Proximal other;

    private Parts(int columns, int outputs) {
        this.columns = columns;
        this.outputs = outputs;
        weights = columns * outputs;
    }

    public static Regularizer sum(List<Penalty> penalties, int columns, int outputs) {
        Parts parts = new Parts(columns, outputs);
        parts.addRidge(PerEntry.all(0));
        penalties.forEach(penalty -> penalty.addTo(parts));
        return parts.sum();
    }

    private Regularizer sum() {
        Quadratic quadratic = new Quadratic(diagonal, blocks, outputs);
        if (other == null || kinks.isNone()) {
            return new Regularizer(quadratic, kinks, other);
        }
        Proximal both = Constraints.plusL1(other, kinks);
        if (both == null) {
            throw new BadInputException((kinks.isBounded() ? "bounds" : "an L1 penalty") + " and " + other
                    + " cannot be combined; give one Proximal that does both");
        }
        return new Regularizer(quadratic, Separable.NONE, both);
    }

    public int outputs() {
        return outputs;
    }

    /** Adds Σ strengthⱼ·wⱼ²/2. */
    public void addRidge(PerEntry strengths) {
        diagonal = diagonal.with(forEachOutput(strengths), weights, 0, Double::sum);
    }

    /** Adds wᵀSw/2 on adjacent columns that no other block has. With the ridge, S must be positive definite. */
    public void addBlock(int firstColumn, double[][] matrix) {
        blocks.add(new Quadratic.Block(firstColumn, matrix));
    }

    /** Adds Σ strengthⱼ·|wⱼ|. */
    public void addL1(PerEntry strengths) {
        add(Separable.ofL1(forEachOutput(strengths), "l1"));
    }

    public void addBounds(PerEntry lower, PerEntry upper) {
        add(Separable.ofBounds(forEachOutput(lower), forEachOutput(upper), Separable.ANY_LENGTH, "bounds"));
    }

    /** Adds any term on all weights. One that is not separable rules out Newton's method. */
    public void add(Proximal term) {
        if (term instanceof Separable separable) {
            kinks = kinks.plus(separable, weights);
        } else if (!(term instanceof NoProximal)) {
            other = term;
        }
    }

    private PerEntry forEachOutput(PerEntry ofColumns) {
        return ofColumns.isEven() && ofColumns.count() >= columns
                ? PerEntry.all(ofColumns.common())
                : PerEntry.of(
                        IntStream.range(0, weights)
                                .mapToDouble(j -> ofColumns.at(j / outputs))
                                .toArray(),
                        ofColumns.beyond());
    }
}
