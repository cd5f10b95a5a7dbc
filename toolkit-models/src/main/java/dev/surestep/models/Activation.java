package dev.surestep.models;

import java.util.Locale;

/** The function that a network applies to each hidden unit. Later releases may add functions. */
public enum Activation {
    /** max(z, 0), which is the default. */
    RELU,
    /** The hyperbolic tangent. */
    TANH,
    /** 1 / (1 + e^(−z)). */
    SIGMOID;

    /** Returns the name used by the command and in a model's provenance, such as {@code relu}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
