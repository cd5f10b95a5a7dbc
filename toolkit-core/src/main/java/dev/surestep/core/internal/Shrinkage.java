package dev.surestep.core.internal;

import dev.surestep.core.Proximal;

/** A sum of absolute values, each with its own strength, whose proximal step acts on each variable alone. */
public interface Shrinkage extends Proximal {
    /** Returns the strength that applies to one entry of a vector with {@code dimension} entries. */
    double strengthAt(int entry, int dimension);
}
