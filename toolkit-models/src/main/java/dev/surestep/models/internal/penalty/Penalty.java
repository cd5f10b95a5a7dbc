package dev.surestep.models.internal.penalty;

import java.util.Map;

/** One penalty on the weights of a linear model. It says what it is made of, and the solvers and the certificate work on the sum. */
public interface Penalty {
    void addTo(Parts parts);

    /** Adds what tells this penalty from others to a problem's identity, which checkpoints and models keep. */
    void describe(Map<String, String> identity);

    /** Returns this penalty for columns that were divided by their spreads. A strength acts on those as it stands. */
    default Penalty onScaledColumns(double[] spreads) {
        return this;
    }
}
