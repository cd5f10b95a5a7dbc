package dev.surestep.models.internal.page;

import dev.surestep.core.internal.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** An SVG drawing of a fixed width. It needs no fonts, so it works on any Java. */
final class Canvas {
    static final int WIDTH = 460;
    static final String INK = "#222";
    static final String GREY = "#c9c9c9";
    static final String FAINT = "#ececec";

    /** The colours of Okabe and Ito, which colour-blind readers can tell apart. */
    static final List<String> COLOURS =
            List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31");

    private final StringBuilder svg = new StringBuilder();

    /** Maps the values from low to high to the pixels from one place to another. */
    record Ruler(double low, double high, double from, double to) {
        double at(double value) {
            return high > low
                    ? from + (to - from) * Math.max(0, Math.min(1, (value / 2 - low / 2) / (high / 2 - low / 2)))
                    : (from + to) / 2;
        }

        /** Returns about five round values. */
        double[] ticks() {
            double rough = high / 5 - low / 5;
            if (!(rough > 1e-12 * Math.max(Math.abs(low), Math.abs(high)))) {
                return new double[] {low};
            }
            double power = Math.pow(10, Math.floor(Math.log10(rough)));
            double step = power * (rough / power < 1.5 ? 1 : rough / power < 3.2 ? 2 : rough / power < 7 ? 5 : 10);
            return LongStream.rangeClosed((long) Math.ceil(low / step - 1e-9), (long) Math.floor(high / step + 1e-9))
                    .mapToDouble(k -> k * step)
                    .toArray();
        }
    }

    Canvas(double height, String description) {
        svg.append(Text.format(
                "<svg viewBox=\"0 0 %d %.0f\" role=\"img\" aria-label=\"%s\" font-size=\"12\" fill=\"%s\">",
                WIDTH, height, Page.escape(description), INK));
    }

    void line(double x1, double y1, double x2, double y2, String colour) {
        svg.append(Text.format("<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>", x1, y1, x2, y2, colour));
    }

    void curve(double[] x, double[] y, String colour) {
        svg.append(Text.format(
                "<polyline points=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"2\" stroke-linejoin=\"round\"/>",
                points(x, y, false), colour));
    }

    void band(double[] x, double[] low, double[] high, String colour) {
        svg.append(Text.format(
                "<polygon points=\"%s %s\" fill=\"%s\" opacity=\".18\"/>",
                points(x, low, false), points(x, high, true), colour));
    }

    private static String points(double[] x, double[] y, boolean backwards) {
        return IntStream.range(0, x.length)
                .map(i -> backwards ? x.length - 1 - i : i)
                .mapToObj(i -> Text.format("%.1f,%.1f", x[i], y[i]))
                .collect(Collectors.joining(" "));
    }

    /** Fills the rectangle between two corners. */
    void box(double x1, double y1, double x2, double y2, String colour) {
        svg.append(Text.format("<path d=\"M%.1f %.1fH%.1fV%.1fH%.1fz\" fill=\"%s\"/>", x1, y1, x2, y2, x1, colour));
    }

    void dot(double x, double y, String colour) {
        svg.append(Text.format("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\"/>", x, y, colour));
    }

    /**
     * Writes a text whose start, middle or end is at a point. One of more than so many characters is cut, and shown whole under the mouse.
     */
    void text(double x, double y, String anchor, String text, int most) {
        text(x, y, anchor, 0, text, most);
    }

    void text(double x, double y, String anchor, int degrees, String text, int most) {
        int[] letters = Text.inOneLine(text).codePoints().toArray();
        int head = most / 2;
        String shown = letters.length <= most
                ? new String(letters, 0, letters.length)
                : new String(letters, 0, head) + "…"
                        + new String(letters, letters.length - (most - head - 1), most - head - 1);
        svg.append(Text.format(
                "<text transform=\"translate(%.1f %.1f)%s\" dy=\".35em\" text-anchor=\"%s\">%s%s</text>",
                x,
                y,
                degrees == 0 ? "" : " rotate(" + degrees + ")",
                anchor,
                Page.escape(shown),
                letters.length <= most ? "" : "<title>" + Page.escape(text) + "</title>"));
    }

    String finish() {
        return svg + "</svg>";
    }

    /** Spells a number with at most so many digits. */
    static String number(double value, int digits) {
        if (!Double.isFinite(value)) {
            return "-";
        }
        BigDecimal rounded = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
        double size = Math.abs(value);
        String text = size != 0 && (size < 1e-4 || size >= 1e7)
                ? Text.number(rounded.doubleValue())
                : size >= 1e4 && rounded.scale() <= 0
                        ? Text.format("%,d", rounded.longValue())
                        : rounded.toPlainString();
        return text.startsWith("-") ? "−" + text.substring(1) : text;
    }
}
