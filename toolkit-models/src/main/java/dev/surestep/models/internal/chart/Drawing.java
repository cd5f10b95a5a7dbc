package dev.surestep.models.internal.chart;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.font.FontRenderContext;
import java.awt.font.TextLayout;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.batik.svggen.SVGGeneratorContext;
import org.apache.batik.svggen.SVGGraphics2D;
import org.apache.batik.svggen.SVGIDGenerator;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;
import org.w3c.dom.Element;

/** Draws a figure with XChart on Batik's SVG canvas. Text becomes outlines, so a figure looks the same everywhere. */
final class Drawing {
    /** Ten hues, the first five from Okabe and Ito. */
    private static final int[] COLOURS = {
        0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x222222, 0x7B3294, 0x8C510A, 0x999933, 0x8C8C8C
    };

    /** Five dash patterns and six markers tell 30 curves apart without colour. */
    private static final float[][] DASHES = {{1, 0}, {7, 3}, {1.5f, 2.5f}, {8, 2.5f, 1.5f, 2.5f}, {3.5f, 3.5f}};

    private static final List<Marker> MARKERS = List.of(
            SeriesMarkers.CIRCLE,
            SeriesMarkers.SQUARE,
            SeriesMarkers.TRIANGLE_UP,
            SeriesMarkers.DIAMOND,
            SeriesMarkers.TRIANGLE_DOWN,
            SeriesMarkers.CROSS);
    private static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
    private static final int WIDTH_WITHOUT_LEGEND = 500;
    private static final int LEGEND_LINE = 42;
    private static final int FEW_POINTS = 9;
    private static final int HEIGHT = 340;
    private static final int LEGEND_ROW = 23;
    private static final int BAND_OPACITY = 45;
    private static final int LONGEST_TITLE = 56;

    private Drawing() {}

    static void requireFonts() {
        new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB).createGraphics().dispose();
        width("x");
    }

    static String svg(Figure figure, String id) {
        int legend = figure.curves().stream()
                .filter(curve -> curve.kind() != Figure.Kind.GUIDE)
                .mapToInt(curve -> width(curve.name()))
                .max()
                .orElse(0);
        XYChart chart = new XYChart(
                WIDTH_WITHOUT_LEGEND + legend,
                Math.max(HEIGHT, 80 + LEGEND_ROW * figure.curves().size()));
        String title = printable(figure.title());
        chart.setTitle(title.length() <= LONGEST_TITLE ? title : "…" + title.substring(title.length() - LONGEST_TITLE));
        chart.setXAxisTitle(figure.x().title());
        chart.setYAxisTitle(figure.y().title());
        XYStyler style = chart.getStyler();
        plain(style);
        Scale x = Scale.of(figure.x(), figure.curves().stream().map(Figure.Curve::x));
        Scale y = Scale.of(figure.y(), figure.curves().stream().flatMap(curve -> Stream.of(curve.low(), curve.high())));
        style.setXAxisMin(x.least()).setXAxisMax(x.most()).setxAxisTickLabelsFormattingFunction(x::label);
        style.setYAxisMin(y.least()).setYAxisMax(y.most()).setyAxisTickLabelsFormattingFunction(y::label);
        figure.curves().forEach(curve -> band(chart, curve));
        // The first curve is drawn last, so that it lies on top.
        for (int i = figure.curves().size() - 1; i >= 0; i--) {
            Figure.Curve curve = figure.curves().get(i);
            hidden(chart, curve, curve.x(), curve.y());
        }
        figure.curves().stream()
                .filter(curve -> curve.kind() != Figure.Kind.GUIDE)
                .forEach(curve -> markers(chart, curve, x));
        // XChart puts its ticks on the data when that is evenly spaced; these points, which draw nothing, prevent it.
        chart.addSeries("\0ticks", x.unevenPoints(), y.unevenPoints())
                .setMarker(SeriesMarkers.NONE)
                .setLineStyle(SeriesLines.NONE)
                .setShowInLegend(false);
        return render(chart, figure, id);
    }

    private static void plain(XYStyler style) {
        Color ink = new Color(0x222222);
        style.setChartBackgroundColor(Color.WHITE).setChartFontColor(ink).setChartPadding(8);
        style.setChartTitleFont(FONT.deriveFont(Font.BOLD, 13)).setChartTitlePadding(8);
        style.setLegendFont(FONT)
                .setLegendBorderColor(Color.WHITE)
                .setLegendPadding(9)
                .setLegendSeriesLineLength(LEGEND_LINE)
                .setLegendPosition(Styler.LegendPosition.OutsideE);
        style.setPlotBorderColor(new Color(0x777777)).setPlotContentSize(0.95).setMarkerSize(8);
        style.setAxisTitleFont(FONT.deriveFont(13f)).setAxisTickLabelsFont(FONT).setAxisTickLabelsColor(ink);
        style.setAxisTicksLineVisible(false)
                .setAxisTickMarksColor(new Color(0x777777))
                .setPlotMargin(0)
                .setPlotTicksMarksVisible(false);
        style.setPlotGridLinesColor(new Color(0xE6E6E6)).setPlotGridLinesStroke(new BasicStroke(0.8f));
        style.setXAxisTickMarkSpacingHint(60).setYAxisTickMarkSpacingHint(42);
    }

    private static void band(XYChart chart, Figure.Curve curve) {
        if (Arrays.equals(curve.low(), curve.high())) {
            return;
        }
        Color colour = colour(curve);
        hidden(chart, curve, thereAndBack(curve.x(), curve.x()), thereAndBack(curve.low(), curve.high()))
                .setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.PolygonArea)
                .setLineStyle(SeriesLines.NONE)
                .setFillColor(new Color(colour.getRed(), colour.getGreen(), colour.getBlue(), BAND_OPACITY));
    }

    private static double[] thereAndBack(double[] there, double[] back) {
        return IntStream.range(0, 2 * there.length)
                .mapToDouble(i -> i < there.length ? there[i] : back[2 * there.length - 1 - i])
                .toArray();
    }

    /** Adds a curve's entry in the legend, and a few markers counted from its end. The NaNs keep a line from joining them. */
    private static void markers(XYChart chart, Figure.Curve curve, Scale scale) {
        List<Double> x = new ArrayList<>();
        List<Double> y = new ArrayList<>();
        // Each style has a spacing of its own, so that curves which coincide can still be told apart.
        double spacing = (scale.most() - scale.least()) * (0.15 + 0.017 * (curve.style() % COLOURS.length));
        boolean marksAll = curve.kind() == Figure.Kind.MARKS || curve.x().length <= FEW_POINTS;
        for (int i = curve.x().length - 1; i >= 0; i--) {
            if (x.isEmpty() || marksAll || x.get(x.size() - 1) - curve.x()[i] >= spacing) {
                x.addAll(List.of(curve.x()[i], curve.x()[i]));
                y.addAll(List.of(curve.y()[i], Double.NaN));
            }
        }
        styled(chart.addSeries(printable(curve.name()), x, y), curve)
                .setMarker(MARKERS.get(curve.style() % MARKERS.size()))
                .setMarkerColor(colour(curve));
    }

    private static XYSeries hidden(XYChart chart, Figure.Curve curve, double[] x, double[] y) {
        XYSeries series = styled(chart.addSeries("\0" + chart.getSeriesMap().size(), x, y), curve);
        series.setMarker(SeriesMarkers.NONE).setShowInLegend(false);
        return series;
    }

    private static XYSeries styled(XYSeries series, Figure.Curve curve) {
        float[] dashes = DASHES[curve.style() % DASHES.length];
        series.setLineColor(curve.kind() == Figure.Kind.GUIDE ? Color.GRAY : colour(curve))
                .setLineStyle(
                        switch (curve.kind()) {
                            case LINE ->
                                new BasicStroke(
                                        1.8f,
                                        BasicStroke.CAP_BUTT,
                                        BasicStroke.JOIN_ROUND,
                                        1,
                                        dashes[1] == 0 ? null : dashes,
                                        0);
                            case MARKS -> SeriesLines.NONE;
                            case GUIDE -> new BasicStroke(0.8f);
                        });
        return series;
    }

    private static Color colour(Figure.Curve curve) {
        return new Color(COLOURS[curve.style() % COLOURS.length]);
    }

    private static int width(String text) {
        return (int) new TextLayout(printable(text), FONT, new FontRenderContext(null, true, false)).getAdvance();
    }

    /** XML cannot hold control characters, even escaped. */
    private static String printable(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF]", "?");
    }

    private static String render(XYChart chart, Figure figure, String id) {
        try {
            SVGGeneratorContext context = SVGGeneratorContext.createDefault(DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .newDocument());
            context.setPrecision(2);
            context.setComment(null);
            context.setIDGenerator(new SVGIDGenerator() {
                @Override
                public String generateID(String prefix) {
                    return id + "-" + super.generateID(prefix);
                }
            });
            SVGGraphics2D canvas = new SVGGraphics2D(context, true);
            chart.paint(canvas, chart.getWidth(), chart.getHeight());
            Element root = canvas.getRoot();
            root.setAttribute("width", Integer.toString(chart.getWidth()));
            root.setAttribute("height", Integer.toString(chart.getHeight()));
            root.setAttribute("viewBox", "0 0 " + chart.getWidth() + " " + chart.getHeight());
            root.setAttribute("role", "img");
            prepend(
                    root,
                    "desc",
                    figure.y().title() + " against " + figure.x().title() + ": "
                            + figure.curves().stream().map(Figure.Curve::name).collect(Collectors.joining(", ")));
            prepend(root, "title", figure.title());
            StringWriter text = new StringWriter();
            canvas.stream(root, text, false, false);
            return text.toString().substring(text.toString().indexOf("<svg")).replaceAll("\\s*\n\\s*(/?>)", "$1");
        } catch (ParserConfigurationException | IOException e) {
            throw new IllegalStateException("cannot draw " + figure.title(), e);
        }
    }

    private static void prepend(Element root, String tag, String text) {
        Element element = root.getOwnerDocument().createElementNS(root.getNamespaceURI(), tag);
        element.setTextContent(printable(text));
        root.insertBefore(element, root.getFirstChild());
    }
}
