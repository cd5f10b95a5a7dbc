package dev.surestep.core;

/**
 * The outcome of {@link Solver#minimize}.
 *
 * @param point the best point found, which is always finite
 * @param report how the run ended
 */
public record Result(double[] point, Report report) {}
