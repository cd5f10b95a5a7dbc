package dev.surestep.models.internal.data;

/** Takes the terms of a sum that gives the features of an earlier field from those of a later one. */
@FunctionalInterface
public interface Carryover {
    /** Stands for a later feature that is always 1. */
    int CONSTANT = -1;

    /** Adds factor times a later feature to an earlier one. Both count from their field's first. */
    void add(int earlier, int later, double factor);
}
