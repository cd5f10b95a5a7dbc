package dev.surestep.models.internal.page;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Sorting;
import dev.surestep.models.internal.term.TermValues;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A term's value for each category or word, as bars. */
final class BarFigure {
    private static final int MOST = 24;
    private static final double LEFT = 160;
    private static final double ROW = 17;

    private final TermValues term;
    private final PartScale parts;
    private final int[] all;
    private final int[] slots;

    /** Shows the commonest categories, or without shares the largest values. */
    BarFigure(TermValues term, PartScale parts) {
        this.term = term;
        this.parts = parts;
        double[] shares = term.shares();
        all = IntStream.range(0, term.values()[0].length)
                .filter(slot -> shares.length == 0 || shares[slot] > 0)
                .toArray();
        int[] ranked = Sorting.by(
                all,
                slot -> shares.length > 0
                        ? -shares[slot]
                        : -Arrays.stream(term.values())
                                .mapToDouble(values -> Math.abs(values[slot]))
                                .max()
                                .orElse(0));
        slots = Sorting.by(Arrays.copyOf(ranked, Math.min(MOST, ranked.length)), slot -> -term.values()[0][slot]);
    }

    String note() {
        return all.length == slots.length
                ? ""
                : Text.format(
                        "The %d %s of %,d.",
                        slots.length, term.shares().length > 0 ? "commonest" : "largest", all.length);
    }

    String svg() {
        double ground = ROW * slots.length + 18;
        Canvas canvas = new Canvas(ground + 20, term.scales().get(0).name());
        Canvas.Ruler across = parts.ruler(parts.span(term, slots), LEFT, Canvas.WIDTH - 54);
        double free = 0;
        for (double tick : parts.ticks(across)) {
            canvas.line(across.at(tick), 14, across.at(tick), ground, tick == 0 ? Canvas.GREY : Canvas.FAINT);
            double half = 4.0 * parts.label(tick).length();
            if (across.at(tick) - half > free) {
                canvas.text(across.at(tick), ground + 9, "middle", parts.label(tick), 10);
                free = across.at(tick) + half;
            }
        }
        if (term.shares().length > 0) {
            canvas.text(Canvas.WIDTH - 4, 7, "end", "rows", 10);
        }
        for (int i = 0; i < slots.length; i++) {
            int slot = slots[i];
            double y = 16 + ROW * (i + 0.5);
            canvas.text(LEFT - 6, y, "end", term.scales().get(0).labels().get(slot), 22);
            if (term.shares().length > 0) {
                canvas.text(
                        Canvas.WIDTH - 4,
                        y,
                        "end",
                        term.shares()[slot] < 0.001 ? "<0.1%" : Text.format("%.1f%%", 100 * term.shares()[slot]),
                        10);
            }
            double value = term.values()[0][slot];
            if (parts.drawn() == 1) {
                canvas.box(across.at(0), y - 6, across.at(value), y + 6, "#7fb8d8");
                canvas.line(
                        across.at(value - PartScale.reach(term, slot)),
                        y,
                        across.at(value + PartScale.reach(term, slot)),
                        y,
                        Canvas.INK);
            }
            for (int score = 0; parts.drawn() > 1 && score < parts.drawn(); score++) {
                canvas.dot(across.at(term.values()[score][slot]), y, Canvas.COLOURS.get(score));
            }
        }
        return canvas.finish();
    }
}
