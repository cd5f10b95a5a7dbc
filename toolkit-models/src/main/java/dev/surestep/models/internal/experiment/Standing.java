package dev.surestep.models.internal.experiment;

import dev.surestep.core.internal.Text;
import dev.surestep.models.Comparison;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * One solver over all problems. Its ratio on a problem is its median cost over that of the best solver there (Dolan and Moré
 * 2002), and is infinite if it missed the target.
 *
 * @param solver its name
 * @param passes its median passes to the target on each problem
 * @param seconds its median seconds
 * @param passesRatios the ratio of its passes on each problem
 * @param secondsRatios the ratio of its seconds
 */
public record Standing(String solver, double[] passes, double[] seconds, double[] passesRatios, double[] secondsRatios)
        implements Comparison.Summary {

    static Standing of(String solver, List<Ranking> rankings, Function<Ranking.Row, String> name) {
        List<List<Ranking.Row>> rows = rankings.stream().map(Ranking::rows).toList();
        Predicate<Ranking.Row> isOwn = row -> name.apply(row).equals(solver);
        double[] passes = least(rows, isOwn, Ranking.Row::passes);
        double[] seconds = least(rows, isOwn, Ranking.Row::seconds);
        return new Standing(
                solver,
                passes,
                seconds,
                ratios(passes, least(rows, row -> true, Ranking.Row::passes)),
                ratios(seconds, least(rows, row -> true, Ranking.Row::seconds)));
    }

    private static double[] least(
            List<List<Ranking.Row>> problems, Predicate<Ranking.Row> counts, ToDoubleFunction<Ranking.Row> cost) {
        return problems.stream()
                .mapToDouble(rows ->
                        rows.stream().filter(counts).mapToDouble(cost).min().orElse(Double.POSITIVE_INFINITY))
                .toArray();
    }

    private static double[] ratios(double[] own, double[] best) {
        return IntStream.range(0, own.length)
                .mapToDouble(i -> !Double.isFinite(own[i]) ? own[i] : own[i] == best[i] ? 1 : own[i] / best[i])
                .toArray();
    }

    @Override
    public int solved() {
        return (int) Arrays.stream(passes).filter(Double::isFinite).count();
    }

    @Override
    public OptionalDouble passesRatio() {
        return geometricMean(passesRatios);
    }

    @Override
    public OptionalDouble secondsRatio() {
        return geometricMean(secondsRatios);
    }

    private static OptionalDouble geometricMean(double[] ratios) {
        return Arrays.stream(ratios).filter(Double::isFinite).map(Math::log).average().stream()
                .map(Math::exp)
                .findAny();
    }

    @Override
    public String toString() {
        return Text.format(
                "%s: %d of %d solved, passes ratio %.2f",
                solver, solved(), passes.length, passesRatio().orElse(Double.NaN));
    }
}
