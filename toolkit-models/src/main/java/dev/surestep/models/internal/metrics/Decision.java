package dev.surestep.models.internal.metrics;

import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.Vectors;

/**
 * What a classifier does with its scores, beyond taking the largest.
 *
 * @param positive the position of the class that a threshold and the metrics of two classes are about
 * @param logOdds the log odds of that class from which it is predicted; NaN if the likeliest class is
 * @param slope the calibration's factor on the scores, which is above 0
 * @param shifts what the calibration then adds to each; empty if there is none
 */
public record Decision(int positive, double logOdds, double slope, double[] shifts) {
    public static final Decision PLAIN = new Decision(1, Double.NaN, 1, new double[0]);

    public boolean isCalibrated() {
        return shifts.length > 0;
    }

    public boolean hasThreshold() {
        return !Double.isNaN(logOdds);
    }

    public boolean changesPredictions() {
        return isCalibrated() || hasThreshold();
    }

    public Decision withLogOdds(double other) {
        return new Decision(positive, other, slope, shifts);
    }

    /** Returns one of a row's scores as calibrated. */
    double logit(double score, int output) {
        return isCalibrated() ? slope * score + shifts[output] : score;
    }

    public void save(Archive archive) {
        if (positive != 1 || changesPredictions()) {
            archive.putNumbers("decision.figures", positive, logOdds, slope);
            archive.putNumbers("decision.shifts", shifts);
            archive.needVersion(changesPredictions() ? 3 : 1);
        }
    }

    public static Decision load(Archive archive, int classes) {
        if (!archive.has("decision.figures")) {
            return PLAIN;
        }
        double[] figures = archive.numbers("decision.figures", 3);
        double[] shifts = archive.numbers("decision.shifts");
        archive.require(
                classes >= 2
                        && (figures[0] == 1 || (figures[0] == 0 && classes == 2))
                        && (Double.isNaN(figures[1]) || (classes == 2 && Double.isFinite(figures[1])))
                        && figures[2] > 0
                        && Double.isFinite(figures[2])
                        && Vectors.isFinite(shifts)
                        && (shifts.length == 0 || shifts.length == (classes == 2 ? 1 : classes)),
                "its threshold or calibration is out of range");
        return new Decision((int) figures[0], figures[1], figures[2], shifts);
    }
}
