package dev.surestep.models.internal.chart;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.Stream;

/**
 * The range and tick labels of an axis. A logarithmic axis is drawn as a linear one over the exponents, which gives
 * ticks on evenly spaced powers of ten however many there are.
 */
record Scale(boolean log, double least, double most) {
    private static final double NEAR_DECADE = 0.35;
    private static final String RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    static Scale of(Figure.Axis axis, Stream<double[]> positions) {
        DoubleSummaryStatistics data = positions.flatMapToDouble(Arrays::stream).summaryStatistics();
        double least = Math.max(data.getMin(), axis.position(axis.least()));
        double most = Math.max(least, Math.min(data.getMax(), axis.position(axis.most())));
        if (axis.log()) {
            // A power of ten just beyond the data is worth the room for its label.
            least = least - Math.floor(least) < NEAR_DECADE ? Math.floor(least) : least;
            most = Math.ceil(most) - most < NEAR_DECADE ? Math.ceil(most) : most;
            // Two labelled powers are the least from which a reader can tell the scale.
            boolean readable = Math.floor(most) > Math.ceil(least);
            return readable
                    ? new Scale(true, least, most)
                    : new Scale(true, Math.floor(least), Math.max(Math.ceil(most), Math.floor(least) + 1));
        }
        double size = Math.max(Math.abs(least), Math.abs(most));
        double pad = most - least > Math.max(1e-8, 1e-4 * size) ? 0 : Math.max(1e-8, size == 0 ? 1 : 0.01 * size);
        return new Scale(false, least - pad, most + pad);
    }

    /** Fractional exponents get equal labels, upon which XChart widens its step to whole ones. */
    String label(double position) {
        if (!log) {
            return new BigDecimal(position, new MathContext(10))
                    .stripTrailingZeros()
                    .toPlainString()
                    .replace('-', '−');
        }
        long exponent = Math.round(position);
        StringBuilder label = new StringBuilder(exponent < 0 ? "10⁻" : "10");
        Long.toString(Math.abs(exponent)).chars().forEach(digit -> label.append(RAISED_DIGITS.charAt(digit - '0')));
        return label.toString();
    }

    double[] unevenPoints() {
        return new double[] {least + 0.71 * (most - least), least + 0.13 * (most - least)};
    }
}
