package dev.surestep.core.internal.driver;

/** The state of one run of a method, and its update rule. The {@link Driver} decides when to stop. */
public interface Iteration {
    /** Does one iteration, of at most a few passes. Any call on the {@link Run} may end the run by throwing. */
    void step();

    /** Returns the point that the method would give as its answer now. Callers do not change it. */
    double[] point();

    /** Saves or restores everything that later steps depend on. */
    void saveOrRestore(State state);
}
