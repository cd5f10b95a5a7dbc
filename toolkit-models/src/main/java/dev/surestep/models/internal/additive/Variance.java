package dev.surestep.models.internal.additive;

/**
 * A variance on its way to a fixed point. The plain update reaches 0 only slowly, and a bolder one makes groups that overlap swing
 * against each other. So the steps lengthen while they keep their direction, and shorten when it turns (Riedmiller and Braun 1993).
 */
final class Variance {
    /** The most that a step multiplies by, the longest step beside the plain one, and how fast steps lengthen. */
    private static final double MOST_FACTOR = 10;

    private static final double FASTEST = 4;
    private static final double GROWTH = 1.5;

    /** It stays within these multiples of its unit. */
    private static final double LEAST = 1e-12;

    private static final double MOST = 1e3;

    double value;
    private double pace = 1;
    private double lastStep;

    /** Moves towards the result of the plain update. */
    void approach(double wanted, double unit) {
        double step = Math.log(wanted / value);
        if (!Double.isNaN(step)) {
            pace = step * lastStep > 0
                    ? Math.min(FASTEST, GROWTH * pace)
                    : lastStep == 0 ? 1 : Math.min(1, Math.max(0.5, pace / 2));
            lastStep = step;
            value *= Math.max(1 / MOST_FACTOR, Math.min(MOST_FACTOR, Math.exp(pace * step)));
            value = Math.max(LEAST * unit, Math.min(MOST * unit, value));
        }
    }
}
