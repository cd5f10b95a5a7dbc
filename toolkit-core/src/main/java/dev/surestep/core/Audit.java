package dev.surestep.core;

/**
 * How often an adaptive solver's conditions held, measured against the exact values. Only iterations whose batch was
 * smaller than the data are checked.
 *
 * @param gradient the accuracy condition on the gradient
 * @param values the accuracy condition on the values
 * @param varianceRatio the mean of the squared value error over its bound, across the checked values; at most 1 when
 *     the variance condition holds
 */
public record Audit(Condition gradient, Condition values, double varianceRatio) {
    /**
     * The tally of one condition.
     *
     * @param checked the iterations that were checked
     * @param held how many of them met the condition
     * @param promised the probability that the solver asked for
     */
    public record Condition(long checked, long held, double promised) {}
}
