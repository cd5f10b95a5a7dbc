package dev.surestep.models.internal.page;

import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.metrics.Deciles;
import dev.surestep.models.internal.metrics.Predictions;
import dev.surestep.models.internal.metrics.Ranked;
import dev.surestep.models.internal.metrics.Readout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The figures that show how well a model with one score predicts some rows. */
final class ScoreFigures {
    private static final int POINTS = 400;
    private static final int BINS = 10;

    private ScoreFigures() {}

    static List<Page.Panel> of(Predictions predictions) {
        List<Page.Panel> panels = new ArrayList<>();
        Readout readout = predictions.readout();
        if (readout.classes() == 2) {
            Ranked ranked = predictions.ranked();
            if (ranked.positives(ranked.size() - 1) > 0 && ranked.negatives(ranked.size() - 1) > 0) {
                panels.addAll(ranking(ranked, readout));
            }
        }
        if (readout.classes() == 0 || (readout.classes() == 2 && readout.hasProbabilities())) {
            List<Deciles.Bin> bins = Deciles.of(predictions, BINS);
            double[] predicted =
                    bins.stream().mapToDouble(Deciles.Bin::predicted).toArray();
            double[] observed = bins.stream().mapToDouble(Deciles.Bin::observed).toArray();
            DoubleSummaryStatistics all = DoubleStream.concat(Arrays.stream(predicted), Arrays.stream(observed))
                    .summaryStatistics();
            double margin = all.getMax() / 20 - all.getMin() / 20;
            double low = readout.classes() == 0 ? all.getMin() - margin : 0;
            double high = all.getMax() + margin;
            Frame frame = new Frame(
                    "mean prediction", low, high, readout.classes() == 0 ? "mean label" : "observed share", high);
            frame.guide(low, high);
            frame.curve(predicted, observed);
            IntStream.range(0, predicted.length).forEach(bin -> frame.dot(predicted[bin], observed[bin], 0));
            panels.add(frame.panel("Calibration", "The rows in up to ten bins, from the lowest prediction up."));
            if (readout.link() == Link.LOG) {
                panels.add(lift(bins));
            }
        }
        return panels;
    }

    private static List<Page.Panel> ranking(Ranked ranked, Readout readout) {
        int last = ranked.size() - 1;
        double total = ranked.positives(last) + ranked.negatives(last);
        double base = ranked.precision(last);
        IntToDoubleFunction taken = entry -> (ranked.positives(entry) + ranked.negatives(entry)) / total;
        // Points are as far apart along the ROC curve, which keeps its corner when one class is rare.
        IntUnaryOperator step =
                entry -> (int) (POINTS / 2.0 * (ranked.recall(entry) + ranked.falsePositiveRate(entry)));
        int[] entries = IntStream.rangeClosed(-1, last)
                .filter(entry -> entry <= 0 || entry == last || step.applyAsInt(entry) > step.applyAsInt(entry - 1))
                .toArray();
        int[] later = Arrays.copyOfRange(entries, 1, entries.length);
        BiFunction<int[], IntToDoubleFunction, double[]> at =
                (some, value) -> Arrays.stream(some).mapToDouble(value).toArray();
        Frame roc = new Frame("false positive rate", 0, 1, "recall", 1);
        roc.guide(0, 1);
        roc.curve(at.apply(entries, ranked::falsePositiveRate), at.apply(entries, ranked::recall));
        Frame precision = new Frame("recall", 0, 1, "precision", 1);
        precision.guide(base, base);
        precision.curve(at.apply(later, ranked::recall), at.apply(later, ranked::precision));
        double[] lifts = at.apply(later, entry -> ranked.precision(entry) / base);
        Frame lift = new Frame(
                "share of the rows, from the highest score down",
                0,
                1,
                "lift",
                1.05 * Arrays.stream(lifts).max().orElse(1));
        lift.guide(1, 1);
        lift.curve(at.apply(later, taken), lifts);
        double sign = 2 * readout.positive() - 1;
        OptionalInt chosen = IntStream.rangeClosed(0, last)
                .takeWhile(entry -> readout.winner(sign * ranked.score(entry)) == readout.positive())
                .max();
        chosen.ifPresent(entry -> {
            roc.dot(ranked.falsePositiveRate(entry), ranked.recall(entry), 1);
            precision.dot(ranked.recall(entry), ranked.precision(entry), 1);
            lift.dot(taken.applyAsDouble(entry), ranked.precision(entry) / base, 1);
        });
        String dot = chosen.isPresent() ? "The dot is the model's threshold." : "No row reaches the model's threshold.";
        return List.of(
                roc.panel("ROC curve", dot),
                precision.panel("Precision and recall", dot),
                lift.panel("Lift", "How many times as common the class is as among all rows."));
    }

    /** Returns the outcomes for each unit of exposure in each bin, over those of all rows. */
    private static Page.Panel lift(List<Deciles.Bin> bins) {
        double rate =
                bins.stream().mapToDouble(bin -> bin.weight() * bin.observed()).sum()
                        / bins.stream().mapToDouble(Deciles.Bin::size).sum();
        double[] lifts = bins.stream()
                .mapToDouble(bin -> rate > 0 ? bin.weight() * bin.observed() / bin.size() / rate : 1)
                .toArray();
        Frame frame = new Frame(
                "bin, from the lowest predicted rate up",
                0,
                bins.size() + 1.0,
                "lift",
                1.05 * Arrays.stream(lifts).max().orElse(1));
        frame.guide(1, 1);
        frame.curve(IntStream.rangeClosed(1, lifts.length).asDoubleStream().toArray(), lifts);
        IntStream.range(0, lifts.length).forEach(bin -> frame.dot(bin + 1.0, lifts[bin], 0));
        return frame.panel("Lift", "The observed rate over that of all rows.");
    }

    /** Two axes that begin at one value. */
    private static final class Frame {
        private final Canvas canvas;
        private final Canvas.Ruler x;
        private final Canvas.Ruler y;

        Frame(String across, double low, double right, String up, double top) {
            canvas = new Canvas(272, up + " against " + across);
            x = new Canvas.Ruler(low, right, 70, Canvas.WIDTH - 24);
            y = new Canvas.Ruler(low, top, 232, 8);
            for (double tick : x.ticks()) {
                canvas.line(x.at(tick), y.from(), x.at(tick), y.to(), Canvas.FAINT);
                canvas.text(x.at(tick), y.from() + 11, "middle", Canvas.number(tick, 10), 12);
            }
            for (double tick : y.ticks()) {
                canvas.line(x.from(), y.at(tick), x.to(), y.at(tick), Canvas.FAINT);
                canvas.text(x.from() - 5, y.at(tick), "end", Canvas.number(tick, 10), 9);
            }
            canvas.text((x.from() + x.to()) / 2, y.from() + 30, "middle", across, 60);
            canvas.text(7, (y.from() + y.to()) / 2, "middle", -90, up, 30);
        }

        /** Draws what chance gives, or a perfect calibration, from the left edge to the right. */
        void guide(double left, double right) {
            canvas.line(x.from(), y.at(left), x.to(), y.at(right), "#999");
        }

        void curve(double[] across, double[] up) {
            canvas.curve(
                    Arrays.stream(across).map(x::at).toArray(),
                    Arrays.stream(up).map(y::at).toArray(),
                    Canvas.COLOURS.get(0));
        }

        void dot(double across, double up, int colour) {
            canvas.dot(x.at(across), y.at(up), Canvas.COLOURS.get(colour));
        }

        Page.Panel panel(String title, String note) {
            return new Page.Panel(title, note, canvas.finish());
        }
    }
}
