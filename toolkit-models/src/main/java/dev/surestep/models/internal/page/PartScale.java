package dev.surestep.models.internal.page;

import dev.surestep.models.internal.term.TermValues;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * How a model's parts of the score are shown.
 *
 * @param scores the name of each score, if there are several
 * @param areFactors whether a part is shown as the factor by which it multiplies the prediction
 * @param least the size that an axis spans at the least, so that a term without effect looks flat
 */
record PartScale(List<String> scores, boolean areFactors, double least) {
    /** Returns the scores that are drawn, which are all unless there are more than colours. */
    int drawn() {
        return Math.max(1, Math.min(scores.size(), Canvas.COLOURS.size()));
    }

    /** Returns an axis that spans 0 and some values. */
    Canvas.Ruler ruler(DoubleStream values, double from, double to) {
        DoubleSummaryStatistics all = DoubleStream.concat(
                        values.filter(Double::isFinite), DoubleStream.of(-least, least))
                .summaryStatistics();
        double margin = all.getMax() > all.getMin() ? all.getMax() / 25 - all.getMin() / 25 : 1;
        return new Canvas.Ruler(all.getMin() - margin, all.getMax() + margin, from, to);
    }

    /** Round factors are no round parts. */
    double[] ticks(Canvas.Ruler ruler) {
        double[] parts = ruler.ticks();
        return !areFactors || parts.length < 2
                ? parts
                : Arrays.stream(parts)
                        .map(part -> {
                            double unit = Math.pow(
                                    10,
                                    Math.floor(Math.log10(Math.exp(part) * Math.min(1, 1.6 * (parts[1] - parts[0])))));
                            return Math.log(Math.rint(Math.exp(part) / unit) * unit);
                        })
                        .filter(part -> part >= ruler.low() && part <= ruler.high())
                        .distinct()
                        .toArray();
    }

    String label(double part) {
        return areFactors ? "×" + Canvas.number(Math.exp(part), 3) : Canvas.number(part, 3);
    }

    /** Returns half the width of a 95% band, or 0 where none is known. */
    static double reach(TermValues term, int slot) {
        return slot < term.errors().length && term.values().length == 1 && Double.isFinite(term.errors()[slot])
                ? 1.96 * term.errors()[slot]
                : 0;
    }

    /** Returns the drawn values at some slots, with their bands. */
    DoubleStream span(TermValues term, int[] slots) {
        return Arrays.stream(term.values())
                .limit(drawn())
                .flatMapToDouble(values -> Arrays.stream(slots)
                        .boxed()
                        .flatMapToDouble(slot ->
                                DoubleStream.of(values[slot] - reach(term, slot), values[slot] + reach(term, slot))));
    }
}
