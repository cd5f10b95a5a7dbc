package dev.surestep.models.internal.term;

import java.util.List;

/**
 * A term as people read it: its part in the score at some points, the first axis counting slowest.
 *
 * @param scales the points along each axis
 * @param values the part at each point, for each score
 * @param errors their approximate standard errors; empty if none are known
 * @param shares the share of the training rows around each point; empty if that is not known
 */
public record TermValues(List<Scale> scales, double[][] values, double[] errors, double[] shares) {
    /**
     * The points along one axis.
     *
     * @param name the variable's name
     * @param labels each point as a cell would spell it
     * @param positions each point as a number; NaN for a category or a gap
     */
    public record Scale(String name, List<String> labels, double[] positions) {}
}
