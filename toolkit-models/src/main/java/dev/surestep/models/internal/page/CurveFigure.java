package dev.surestep.models.internal.page;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.term.TermValues;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A term along a number or a date, over the histogram of its rows. */
final class CurveFigure {
    private static final double LEFT = 54;
    private static final double BOTTOM = 170;
    private static final double GROUND = 212;
    private static final int BINS = 40;

    /** Where nine tenths of the rows take less than this share of the range, the axis squeezes the tails. */
    private static final double CROWDED = 0.3;

    private final TermValues term;
    private final PartScale parts;
    private final double[] positions;
    private final Canvas canvas;

    /** The slots from the first that has rows to the last, and the one for gaps if it has any. */
    private final int[] slots;

    private final int gap;
    private final double middle;

    /** The distance from the middle at which the axis turns from linear to logarithmic; 0 if it never does. */
    private final double bend;

    private final Canvas.Ruler across;
    private final Canvas.Ruler up;

    CurveFigure(TermValues term, PartScale parts) {
        this.term = term;
        this.parts = parts;
        positions = term.scales().get(0).positions();
        canvas = new Canvas(GROUND + 24, term.scales().get(0).name());
        int knots = (int) Arrays.stream(positions).filter(Double::isFinite).count();
        IntSummaryStatistics used =
                IntStream.range(0, knots).filter(slot -> share(slot) > 0).summaryStatistics();
        slots = (used.getCount() == 0 ? IntStream.range(0, knots) : IntStream.rangeClosed(used.getMin(), used.getMax()))
                .toArray();
        gap = knots < positions.length && share(knots) > 0 ? knots : -1;
        double low = positions[slots[0]];
        double high = positions[slots[slots.length - 1]];
        middle = quantile(0.5);
        double bulk = quantile(0.95) / 2 - quantile(0.05) / 2;
        bend = isPlain() && bulk < CROWDED * (high / 2 - low / 2) ? bulk / 3 : 0;
        across = new Canvas.Ruler(squeezed(low), squeezed(high), LEFT + 10, Canvas.WIDTH - (gap < 0 ? 26 : 84));
        up = parts.ruler(
                parts.span(
                        term,
                        IntStream.concat(Arrays.stream(slots), IntStream.of(gap).filter(slot -> slot >= 0))
                                .toArray()),
                BOTTOM,
                6);
    }

    private double share(int slot) {
        return term.shares().length == 0 ? 1 : term.shares()[slot];
    }

    private double quantile(double level) {
        double left = level * Arrays.stream(slots).mapToDouble(this::share).sum();
        int at = 0;
        for (; at + 1 < slots.length && left > share(slots[at]); at++) {
            left -= share(slots[at]);
        }
        return positions[slots[at]];
    }

    /** Tells numbers from dates and their parts, whose labels are not their positions. */
    private boolean isPlain() {
        return Arrays.stream(slots)
                .allMatch(slot ->
                        Math.abs(Text.parse(label(slot)) - positions[slot]) <= 1e-5 * Math.abs(positions[slot]));
    }

    private String label(int slot) {
        return term.scales().get(0).labels().get(slot);
    }

    private double squeezed(double value) {
        return bend == 0 ? value : Math.copySign(Math.log1p(Math.abs(value / 2 - middle / 2) / bend), value - middle);
    }

    private double pixel(double value) {
        return across.at(squeezed(value));
    }

    String note() {
        return bend == 0 ? "" : "The axis squeezes the tails.";
    }

    String svg() {
        for (double tick : parts.ticks(up)) {
            canvas.line(LEFT, up.at(tick), Canvas.WIDTH - 8, up.at(tick), tick == 0 ? Canvas.GREY : Canvas.FAINT);
            canvas.text(LEFT - 5, up.at(tick), "end", parts.label(tick), 10);
        }
        if (term.shares().length > 0) {
            histogram();
        }
        ticks();
        for (int score = 0; score < parts.drawn(); score++) {
            curve(term.values()[score], Canvas.COLOURS.get(score));
        }
        return canvas.finish();
    }

    /** A term is straight between its knots, so on a squeezed axis it takes more points. */
    private void curve(double[] values, String colour) {
        int steps = bend == 0 ? 1 : Math.max(2, 200 / slots.length);
        BiFunction<IntToDoubleFunction, DoubleUnaryOperator, double[]> along =
                (at, pixels) -> IntStream.rangeClosed(0, steps * (slots.length - 1))
                        .mapToDouble(i -> {
                            double further = (double) (i % steps) / steps;
                            return (1 - further) * at.applyAsDouble(slots[i / steps])
                                    + (further == 0 ? 0 : further * at.applyAsDouble(slots[i / steps + 1]));
                        })
                        .map(pixels)
                        .toArray();
        double[] x = along.apply(slot -> positions[slot], this::pixel);
        canvas.band(
                x,
                along.apply(slot -> values[slot] - PartScale.reach(term, slot), up::at),
                along.apply(slot -> values[slot] + PartScale.reach(term, slot), up::at),
                colour);
        canvas.curve(x, along.apply(slot -> values[slot], up::at), colour);
        if (slots.length <= BINS / 3 && term.shares().length > 0) {
            Arrays.stream(slots).forEach(slot -> canvas.dot(pixel(positions[slot]), up.at(values[slot]), colour));
        }
        if (gap >= 0) {
            canvas.line(
                    Canvas.WIDTH - 30,
                    up.at(values[gap] - PartScale.reach(term, gap)),
                    Canvas.WIDTH - 30,
                    up.at(values[gap] + PartScale.reach(term, gap)),
                    colour);
            canvas.dot(Canvas.WIDTH - 30, up.at(values[gap]), colour);
        }
    }

    /** A few values have a bar each. Otherwise the rows of a knot are spread half way to its neighbours. */
    private void histogram() {
        double width = (across.to() - across.from()) / BINS;
        boolean areFew = slots.length <= BINS * 0.8;
        double[] heights = new double[areFew ? slots.length : BINS];
        for (int i = 0; i < slots.length; i++) {
            double from = pixel(positions[slots[Math.max(0, i - 1)]] / 2 + positions[slots[i]] / 2);
            double to = pixel(positions[slots[Math.min(slots.length - 1, i + 1)]] / 2 + positions[slots[i]] / 2);
            for (int k = 0; k < 100; k++) {
                heights[
                                areFew
                                        ? i
                                        : (int) Math.min(
                                                BINS - 1,
                                                (from + (to - from) * (k + 0.5) / 100 - across.from()) / width)] +=
                        share(slots[i]) / 100;
            }
        }
        Canvas.Ruler rows = new Canvas.Ruler(
                0, Math.max(Arrays.stream(heights).max().orElse(0), gap < 0 ? 0 : share(gap)), GROUND, BOTTOM + 6);
        for (int bin = 0; bin < heights.length; bin++) {
            double centre = areFew ? pixel(positions[slots[bin]]) : across.from() + (bin + 0.5) * width;
            canvas.box(centre - 0.46 * width, GROUND, centre + 0.46 * width, rows.at(heights[bin]), Canvas.GREY);
        }
        if (gap >= 0) {
            canvas.box(Canvas.WIDTH - 35, GROUND, Canvas.WIDTH - 25, rows.at(share(gap)), Canvas.GREY);
        }
        canvas.text(LEFT - 5, GROUND - 14, "end", "rows", 10);
    }

    private void ticks() {
        canvas.line(LEFT, GROUND, Canvas.WIDTH - 8, GROUND, Canvas.INK);
        Map<Double, String> ticks = new TreeMap<>();
        if (!isPlain() || slots.length <= 6) {
            Arrays.stream(slots)
                    .forEach(slot ->
                            ticks.put(positions[slot], isPlain() ? Canvas.number(positions[slot], 4) : label(slot)));
        } else if (bend == 0) {
            Arrays.stream(across.ticks()).forEach(tick -> ticks.put(tick, Canvas.number(tick, 10)));
        } else {
            IntStream.rangeClosed(0, 30)
                    .mapToDouble(k -> across.low() + k * (across.high() - across.low()) / 30)
                    .forEach(at -> {
                        double value = middle + 2 * bend * Math.copySign(Math.expm1(Math.abs(at)), at);
                        double unit = Math.pow(10, Math.floor(Math.log10(Math.max(bend, Math.abs(value - middle)))));
                        double round = Math.rint(value / unit) * unit + 0.0;
                        if (squeezed(round) >= across.low() && squeezed(round) <= across.high()) {
                            ticks.put(round, Canvas.number(round, 10));
                        }
                    });
        }
        double free = Double.NEGATIVE_INFINITY;
        for (Map.Entry<Double, String> tick : ticks.entrySet()) {
            double at = pixel(tick.getKey());
            double half = 3.5 * Math.min(19, tick.getValue().length());
            if (at - half > free && at + half < Canvas.WIDTH - (gap < 0 ? 0 : 56)) {
                canvas.line(at, GROUND, at, GROUND + 4, Canvas.INK);
                canvas.text(at, GROUND + 13, "middle", tick.getValue(), 19);
                free = at + half + 12;
            }
        }
        if (gap >= 0) {
            canvas.text(Canvas.WIDTH - 30, GROUND + 13, "middle", "missing", 10);
        }
    }
}
