package dev.surestep.models.internal.report;

import dev.surestep.core.StepControl;
import dev.surestep.models.internal.chart.Figure;
import dev.surestep.models.internal.experiment.Outcome;
import dev.surestep.models.internal.experiment.Point;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** One run of an adaptive search, iteration by iteration: its step size and, under it, what decided its batches. */
final class ControlPlots {
    private final Outcome run;
    private final Figure.Axis x;
    private final Map<String, Figure> figures = new LinkedHashMap<>();

    private ControlPlots(Outcome run) {
        this.run = run;
        x = Figure.Axis.linear("iterations");
    }

    /** Returns the figures from top to bottom, under the words that end their file names. */
    static Map<String, Figure> of(Outcome run) {
        ControlPlots plots = new ControlPlots(run);
        plots.add("step", "step size", Point::stepSize, StepControl::outcome);
        plots.add(
                "control",
                "variance control δ²",
                point -> control(point).control().orElse(Double.NaN),
                StepControl::outcome);
        plots.add("gradient-batch", "rows behind the gradient", Point::gradientBatch, StepControl::gradientLimit);
        plots.add("value-batch", "rows behind the values", Point::functionBatch, StepControl::valueLimit);
        return plots.figures;
    }

    private static StepControl control(Point point) {
        return Objects.requireNonNull(point.control());
    }

    /** Draws a thin line through all iterations, and on it one kind of marker for each cause. */
    @SuppressWarnings("EnumOrdinal") // It only picks the marker.
    private void add(String name, String title, ToDoubleFunction<Point> value, Function<StepControl, Enum<?>> cause) {
        Figure.Axis y = Figure.Axis.log(title);
        ToDoubleFunction<Point> up = point -> y.position(value.applyAsDouble(point));
        Plots.Line all = Plots.Line.of(run.steps(), Point::iteration, up);
        if (all.x().length == 0) {
            return;
        }
        List<Figure.Curve> curves = new ArrayList<>();
        run.steps().stream()
                .collect(Collectors.groupingBy(
                        point -> cause.apply(control(point)).ordinal(), TreeMap::new, Collectors.toList()))
                .forEach((style, points) -> {
                    Plots.Line some = Plots.Line.of(points, Point::iteration, up);
                    if (some.x().length > 0) {
                        curves.add(Figure.Curve.marks(
                                cause.apply(control(points.get(0))).toString(), style, some.x(), some.y()));
                    }
                });
        curves.add(Figure.Curve.guide(all.x(), all.y()));
        figures.put(name, new Figure(run.cell().toString(), x, y, curves));
    }
}
