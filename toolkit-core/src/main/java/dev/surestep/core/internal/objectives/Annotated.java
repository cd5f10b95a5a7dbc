package dev.surestep.core.internal.objectives;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Proximal;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.core.internal.structure.Trait;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A user's objective with what the user has said about it. */
public record Annotated(
        Objective mean,
        Proximal proximal,
        Map<Trait, String> traits,
        @Nullable Objective expectation) implements Objective, Structured {
    public static Annotated of(Objective objective) {
        if (objective instanceof Annotated annotated) {
            return annotated;
        }
        return new Annotated(
                objective, objective.proximal(), Structured.of(objective).traits(), null);
    }

    public Annotated withProximal(Proximal added) {
        if (!(proximal instanceof NoProximal)) {
            throw new BadInputException("the objective already has a proximal term; write one Proximal for their sum");
        }
        return new Annotated(mean, added, traits, expectation);
    }

    public Annotated withTrait(Trait trait, String words) {
        Map<Trait, String> more = new TreeMap<>(traits);
        more.put(trait, words);
        return new Annotated(mean, proximal, more, expectation);
    }

    public Annotated withExpectation(Objective exact) {
        if (rows() != ENDLESS || exact.rows() == ENDLESS || exact.dimension() != dimension()) {
            throw new BadInputException("a known mean belongs to a stream, has its dimension, and is not a stream");
        }
        return new Annotated(mean, proximal, traits, exact);
    }

    @Override
    public int dimension() {
        return mean.dimension();
    }

    @Override
    public long rows() {
        return mean.rows();
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return mean.value(x, sample);
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        return mean.gradient(x, sample);
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        return mean.change(from, to, sample);
    }
}
