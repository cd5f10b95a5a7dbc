package dev.surestep.core.internal.structure;

/**
 * The sizes of a linear objective's columns, with the rows weighted. Variables are laid out as in {@link LinearRows}.
 *
 * @param means each column's mean
 * @param variances each column's variance, which may be 0
 * @param filled the share of rows in which each column is not zero
 * @param outputs the weights for each column
 * @param intercept whether there are intercepts, without which a column cannot be centred
 * @param curvature the loss's mean second derivative at the origin, or 1 where that is 0
 */
public record Scaling(
        double[] means, double[] variances, double[] filled, int outputs, boolean intercept, double curvature) {}
