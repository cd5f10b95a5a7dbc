package dev.surestep.core.internal.scaling;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Proximal;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.LinearStructure;
import dev.surestep.core.internal.structure.Ridge;
import dev.surestep.core.internal.structure.Scaling;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.core.internal.structure.Trait;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A linear objective in other {@link Variables}. Its values are those of the original; it has no certificate of its own. */
public final class Rescaled implements Objective, Structured {
    private final Objective original;
    private final Variables variables;
    private final Proximal proximal;
    private final Ridge ridge;
    private final boolean sparse;
    private @Nullable LinearRows rows;

    /**
     * Centres and scales an objective.
     *
     * @param sparse whether the solver steps on a few rows at a time, so that these must stay short
     */
    public Rescaled(Objective original, Scaling scaling, boolean sparse) {
        this.original = original;
        this.sparse = sparse;
        Ridge plain = Structured.of(original).linear().ridge();
        variables = Variables.of(scaling, plain, sparse, canScale(original.proximal()));
        proximal = scaled(original.proximal());
        ridge = plain.scaledBy(variables::unitOf, dimension());
    }

    /** Returns whether a term stays exact when each variable has its own unit. Any term on the weights allows centring. */
    public static boolean canScale(Proximal proximal) {
        return proximal instanceof NoProximal || proximal instanceof Separable;
    }

    private Proximal scaled(Proximal term) {
        return term instanceof Separable separable
                ? separable.inUnits(IntStream.range(0, dimension())
                        .mapToDouble(variables::unitOf)
                        .toArray())
                : term;
    }

    public Variables variables() {
        return variables;
    }

    @Override
    public int dimension() {
        return original.dimension();
    }

    @Override
    public long rows() {
        return original.rows();
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return original.value(variables.toData(x), sample);
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        return variables.fromData(original.gradient(variables.toData(x), sample));
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        return original.change(variables.toData(from), variables.toData(to), sample);
    }

    @Override
    public Proximal proximal() {
        return proximal;
    }

    @Override
    public Map<Trait, String> traits() {
        return Structured.of(original).traits();
    }

    @Override
    public LinearStructure linear() {
        return new LinearStructure(ridge, this::scaledRows, null, null, true);
    }

    private @Nullable LinearRows scaledRows() {
        LinearRows plain = Structured.of(original).linear().rows();
        if (rows == null && plain != null) {
            LinearRows scaled = variables.changeNothing() ? plain : new ScaledRows(plain, variables);
            rows = sparse ? SplitRows.of(scaled, (int) rows(), ridge.exempt() > 0) : scaled;
        }
        return rows;
    }
}
