package dev.surestep.core.internal.driver;

/** Says when a proof is worth its passes: once some cheap sign of the gap is below a bar, which falls after each failure. */
public final class ProofSchedule {
    private double bar;

    public ProofSchedule(double bar) {
        this.bar = bar;
    }

    public double bar() {
        return bar;
    }

    public boolean isDue(double sign) {
        return sign < bar;
    }

    /** Takes note of a proof that failed at some sign; {@code shortfall} is the wanted gap over the proved one. */
    public void failed(double sign, double shortfall) {
        bar = (sign < bar ? sign : bar) * (shortfall > 0.01 ? Math.min(0.5, shortfall) : 0.01);
    }

    public void saveOrRestore(State state, String name) {
        bar = state.number(name, bar);
    }
}
