package dev.surestep.bench;

import dev.surestep.core.internal.Text;
import java.util.function.Supplier;

/** A competitor that holds a problem in its own form, ready to be fitted. */
interface Peer {
    String name();

    /** Fits to the peer's own tolerance, and returns a way to read the weights off the clock. */
    Supplier<double[]> fit(double tolerance);

    /**
     * How a peer did.
     *
     * @param seconds infinite if it never came close enough
     */
    record Outcome(double tolerance, double excess, double seconds) {
        @Override
        public String toString() {
            return Double.isFinite(seconds)
                    ? Text.format("%9.4f s at tolerance %.0e", seconds, tolerance)
                    : Text.format("does not get there: %.1e from the optimum at tolerance %.0e", excess, tolerance);
        }
    }

    /** Finds the loosest tolerance that reaches the accuracy, and times it. It gives up on a run over {@code patience} seconds. */
    default Outcome measure(PlainLogistic problem, double patience) {
        Outcome last = new Outcome(1, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
        for (double digits = 1; digits <= 9; digits += 0.5) {
            double tolerance = Math.pow(10, -digits);
            long begun = System.nanoTime();
            Supplier<double[]> weights = fit(tolerance);
            double seconds = (System.nanoTime() - begun) / 1e9;
            double excess = problem.excess(weights.get());
            if (excess <= PlainLogistic.ACCURACY) {
                return new Outcome(
                        tolerance, excess, seconds > 5 ? seconds : Timing.medianSeconds(() -> fit(tolerance)));
            }
            boolean settledElsewhere =
                    digits >= 4 && Math.abs(excess / last.excess - 1) < 1e-3 && excess != last.excess;
            last = new Outcome(tolerance, excess, Double.POSITIVE_INFINITY);
            if (seconds > patience || settledElsewhere) {
                break;
            }
        }
        return last;
    }
}
