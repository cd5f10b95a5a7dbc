package dev.surestep.models.internal.task;

/** The release whose conventions a fit follows, which is an earlier one only if it resumes one of that release's checkpoints. */
public enum Release {
    /** A network starts with zero biases, and its default penalty has no upper limit. */
    V1_0,
    /** A network holds back rows by their position, and standardises by plain means and deviations. A box bounds scaled weights. */
    V1_1,
    CURRENT
}
