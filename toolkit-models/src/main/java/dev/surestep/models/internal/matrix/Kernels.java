package dev.surestep.models.internal.matrix;

/** The routines of BLAS that Surestep uses. The matrices of one call have one precision, and no result is transposed. */
interface Kernels {
    /** Sets out to keep·out + factor·a·b. */
    void multiply(double factor, View a, View b, double keep, View out);

    /** Sets the lower triangle of out to keep·out + factor·aᵀa. */
    void gram(double factor, View a, double keep, View out);

    /** Replaces b by the x with triangle·x = b. Only the lower triangle of what is stored is read. */
    void solve(View triangle, View b);

    /** Adds factor·a to out, both of one row in single precision. They may be the same. */
    void add(double factor, View a, View out);

    /** Returns the squared norm of one row in single precision, summed in double. */
    double squaredNorm(View a);
}
