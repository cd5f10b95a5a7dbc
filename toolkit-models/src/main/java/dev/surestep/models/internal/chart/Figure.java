package dev.surestep.models.internal.chart;

import java.awt.AWTError;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/**
 * A line chart.
 *
 * @param title its title
 * @param x the horizontal axis
 * @param y the vertical axis
 * @param curves its curves
 */
public record Figure(String title, Axis x, Axis y, List<Curve> curves) {
    /**
     * An axis. It spans the data, but no more than from {@code least} to {@code most}.
     *
     * @param title its title
     * @param log whether it is logarithmic
     * @param least where it is cut off below
     * @param most where it is cut off above
     */
    public record Axis(String title, boolean log, double least, double most) {
        public static Axis linear(String title) {
            return new Axis(title, false, -Double.MAX_VALUE, Double.MAX_VALUE);
        }

        public static Axis log(String title) {
            return new Axis(title, true, Double.MIN_NORMAL, Double.MAX_VALUE);
        }

        public Axis within(double low, double high) {
            return new Axis(title, log, low, high);
        }

        /** Returns where a value lies along the axis, on which equal steps look equal. */
        public double position(double value) {
            return log ? Math.log10(value) : value;
        }
    }

    /**
     * A line in a band, all as finite {@linkplain Axis#position positions}. A curve of one point is a marker.
     *
     * @param name its name in the legend
     * @param kind how it is drawn
     * @param style picks its colour, dashes and marker
     * @param x the horizontal positions
     * @param y the line
     * @param low the band's lower edge
     * @param high the band's upper edge
     */
    public record Curve(String name, Kind kind, int style, double[] x, double[] y, double[] low, double[] high) {
        public Curve(String name, int style, double[] x, double[] y, double[] low, double[] high) {
            this(name, Kind.LINE, style, x, y, low, high);
        }

        public static Curve line(String name, int style, double[] x, double[] y) {
            return new Curve(name, style, x, y, y, y);
        }

        public static Curve marks(String name, int style, double[] x, double[] y) {
            return new Curve(name, Kind.MARKS, style, x, y, y, y);
        }

        public static Curve guide(double[] x, double[] y) {
            return new Curve("", Kind.GUIDE, 0, x, y, y, y);
        }
    }

    /** How a curve is drawn. */
    public enum Kind {
        /** A line with a few markers. */
        LINE,
        /** A marker at each point, and no line. */
        MARKS,
        /** A thin grey line without a place in the legend. */
        GUIDE
    }

    /**
     * Returns an {@code svg} element, whose inner ids begin with {@code id} so that many can share a page.
     *
     * @throws UncheckedIOException if this Java cannot draw text
     */
    public String svg(String id) {
        // Drawing would swallow a pending interrupt, and an interrupted experiment still gets its report.
        boolean interrupted = Thread.interrupted();
        try {
            requireFonts();
            return Drawing.svg(this, id);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static void requireFonts() {
        try {
            Drawing.requireFonts();
        } catch (RuntimeException | LinkageError | InternalError | AWTError e) {
            throw new UncheckedIOException(
                    "cannot draw figures, which needs a Java with fonts (install fontconfig and a font) and, without a display,"
                            + " -Djava.awt.headless=true: " + e,
                    new IOException(e));
        }
    }
}
