package dev.surestep.core.internal.structure;

import dev.surestep.core.Estimate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Proves how far a point is from the optimum, by a duality gap. Objectives with a certifier are never negative. */
public interface Certifier {
    /**
     * What is known about one point.
     *
     * @param point the point
     * @param objective its objective F
     * @param gap a proved upper bound on F − F*; infinite if there is none
     * @param rounding a bound on the error of F as computed, which matters when the bound serves another point
     * @param isZero whether F is zero within the rounding of the scores, so that no relative gap exists
     */
    record Certificate(double[] point, double objective, double gap, double rounding, boolean isZero) {}

    /** Returns the gap that the value and gradient on all rows suggest, at no cost in passes. It may be far too large. */
    double estimateGap(double[] x, Estimate exact);

    /** Hands over ever better certificates for x until one meets the tolerance. The first takes one pass. */
    void certify(double[] x, double tolerance, Meter meter, Consumer<Certificate> taker);

    /** Returns false if only the objective's own search can find a bound. */
    boolean provesAnyPoint();

    /** Returns a value below which the weights separate the classes, so that there is no minimiser. */
    double separableBelow();

    /** Returns why there is no minimiser, if the rows alone show that. */
    @Nullable
    String whyNoMinimizer();
}
