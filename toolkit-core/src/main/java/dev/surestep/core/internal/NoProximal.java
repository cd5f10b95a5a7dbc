package dev.surestep.core.internal;

import dev.surestep.core.Proximal;

/** The proximal term of an objective that has none. */
public enum NoProximal implements Proximal {
    INSTANCE;

    @Override
    public double value(double[] x) {
        return 0;
    }

    @Override
    public void apply(double[] x, double stepSize) {}
}
