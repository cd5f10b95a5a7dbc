package dev.surestep.core.internal.structure;

/** A property of an objective that only some solvers can take. */
public enum Trait {
    /** It has a penalty or constraint with a proximal operator. */
    PROXIMAL,
    /** Its gradient is only a subgradient. */
    NONSMOOTH,
    /** It has no last row. */
    STREAM,
    /** It is a neural network: not convex, and evaluated in single precision. */
    NETWORK,
    /** Its rows are on a cluster, where each evaluation is a job. */
    DISTRIBUTED
}
