package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Moments;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.autodiff.samediff.VariableType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * A SameDiff graph with a loss for each row, as an objective for any {@link Solver}. The point is the graph's trainable
 * variables, in the order of their names. The graph must treat each row by itself and draw no random numbers, so no
 * batch normalisation or dropout. Like a graph, this objective is for one thread at a time.
 *
 * <pre>{@code
 * SameDiffObjective objective = SameDiffObjective.of(graph, "loss", Map.of("x", features, "y", labels));
 * objective.assign(Solver.auto().minimize(objective, objective.point()).point());
 * }</pre>
 */
public final class SameDiffObjective implements Objective {
    /** A graph gives only summed gradients, so their variance is estimated from this many parts of a batch. */
    private static final int LEAST_PARTS = 4;

    private static final int MOST_PART_ROWS = 2048;

    private final SameDiff graph;
    /** A copy to evaluate, so that the caller's graph changes only in {@link #assign}. */
    private final SameDiff scratch;

    private final String loss;
    private final List<String> variables;
    private final Map<String, Feed> feeds = new TreeMap<>();
    private final int rows;

    private SameDiffObjective(SameDiff graph, String loss, Map<String, INDArray> data) {
        this.graph = graph;
        this.loss = loss;
        requireVariable(loss);
        variables = graph.variables().stream()
                .filter(variable -> variable.getVariableType() == VariableType.VARIABLE)
                .map(SDVariable::name)
                .sorted()
                .toList();
        if (variables.isEmpty() || data.isEmpty()) {
            throw new BadInputException("the graph needs a trainable variable, and data for a placeholder");
        }
        data.forEach((name, array) -> feeds.put(name, Feed.of(requireVariable(name), array)));
        Map<String, Integer> counts = new TreeMap<>();
        feeds.forEach((name, feed) -> counts.put(name, feed.rows()));
        if (Set.copyOf(counts.values()).size() > 1) {
            throw new BadInputException("the data must have the same number of rows, but has " + counts);
        }
        rows = Collections.max(counts.values());
        scratch = graph.dup();
        // Left to sum the losses by itself, SameDiff counts a term that was broadcast to all rows only once.
        scratch.setLossVariables(scratch.getVariable(loss).sum());
    }

    /**
     * Makes the objective, with copies of the graph and the data.
     *
     * @param loss the name of the variable that holds one loss for each row, penalties included
     * @param data all rows of each placeholder, along the first dimension
     * @throws BadInputException if the names, the data or the shape of the loss do not suit the graph
     */
    public static SameDiffObjective of(SameDiff graph, String loss, Map<String, INDArray> data) {
        SameDiffObjective objective = new SameDiffObjective(graph, loss, data);
        try {
            objective.value(objective.point(), new Sample(0, 0, Math.min(2 * LEAST_PARTS, objective.rows)));
        } catch (BadInputException e) {
            throw e;
        } catch (RuntimeException e) {
            throw new BadInputException("the graph cannot compute '" + loss + "' from the data: " + e.getMessage(), e);
        }
        return objective;
    }

    private SDVariable requireVariable(String name) {
        if (!graph.hasVariable(name)) {
            throw new BadInputException("the graph has no variable '" + name + "'; "
                    + Text.suggest(name, new TreeSet<>(graph.variableMap().keySet())));
        }
        return graph.getVariable(name);
    }

    /** Returns the present values of the graph's variables, which is where a run should start. */
    public double[] point() {
        return variables.stream()
                .flatMapToDouble(name -> Arrays.stream(Feed.flat(graph.getArrForVarName(name))))
                .toArray();
    }

    /** Sets the graph's variables to a point, such as the one that a run returned. */
    public void assign(double[] point) {
        assign(graph, point);
    }

    private void assign(SameDiff target, double[] point) {
        if (point.length != dimension()) {
            throw new BadInputException("the point has " + point.length + " entries, but the graph has " + dimension());
        }
        int at = 0;
        for (String name : variables) {
            INDArray array = target.getArrForVarName(name);
            double[] values = Arrays.copyOfRange(point, at, at + (int) array.length());
            array.assign(
                    Nd4j.createFromArray(values).reshape('c', array.shape()).castTo(array.dataType()));
            at += values.length;
        }
    }

    @Override
    public int dimension() {
        return Math.toIntExact(variables.stream()
                .mapToLong(name -> graph.getArrForVarName(name).length())
                .sum());
    }

    @Override
    public long rows() {
        return rows;
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return Moments.of(losses(x, sample));
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        return Moments.of(Vectors.minus(losses(to, sample), losses(from, sample)));
    }

    /** With K parts of mₖ rows and mean gradients gₖ, the variance is Σ mₖ·‖gₖ − g‖² / (K − 1), which is unbiased. */
    @Override
    public Estimate gradient(double[] x, Sample sample) {
        assign(scratch, x);
        List<int[]> parts = parts(sample, LEAST_PARTS);
        Moments values = new Moments();
        double[] mean = new double[x.length];
        double squares = 0;
        for (int[] part : parts) {
            var results = scratch.calculateGradientsAndOutputs(inputs(part), List.of(loss), variables);
            values.add(lossesIn(results.getOutputs(), part), part.length);
            double[] sum = variables.stream()
                    .flatMapToDouble(name -> Arrays.stream(gradientIn(results.getGradients(), name)))
                    .toArray();
            Vectors.add(mean, 1.0 / sample.size(), sum);
            squares += Vectors.squaredNorm(sum) / part.length;
        }
        double between = Math.max(0, squares - sample.size() * Vectors.squaredNorm(mean));
        Estimate value = values.estimate();
        return new Estimate(
                value.count(), value.value(), value.valueVariance(), mean, between / Math.max(1, parts.size() - 1));
    }

    private double[] losses(double[] x, Sample sample) {
        assign(scratch, x);
        return parts(sample, 1).stream()
                .flatMapToDouble(part -> Arrays.stream(lossesIn(scratch.output(inputs(part), loss), part)))
                .toArray();
    }

    private double[] lossesIn(Map<String, INDArray> outputs, int[] part) {
        INDArray losses = Objects.requireNonNull(outputs.get(loss));
        if (losses.length() != part.length) {
            throw new BadInputException(Text.format(
                    "'%s' must hold one loss for each row, but has the shape %s for %d rows",
                    loss, Arrays.toString(losses.shape()), part.length));
        }
        return Feed.flat(losses);
    }

    /** SameDiff gives no gradient for a variable that the loss does not depend on. */
    private double[] gradientIn(Map<String, INDArray> gradients, String name) {
        INDArray gradient = gradients.get(name);
        return gradient == null ? new double[(int) graph.getArrForVarName(name).length()] : Feed.flat(gradient);
    }

    /** Deals out the rows in turn, so that the parts are alike even where the data is sorted. */
    private List<int[]> parts(Sample sample, int least) {
        int[] order = sample.rowsOf(rows).mapToInt(Math::toIntExact).toArray();
        int count = Math.min(order.length, Math.max(least, (order.length - 1) / MOST_PART_ROWS + 1));
        return IntStream.range(0, count)
                .mapToObj(part -> IntStream.iterate(part, at -> at < order.length, at -> at + count)
                        .map(at -> order[at])
                        .toArray())
                .toList();
    }

    private Map<String, INDArray> inputs(int[] part) {
        Map<String, INDArray> inputs = new HashMap<>();
        feeds.forEach((name, feed) -> inputs.put(name, feed.select(part)));
        return inputs;
    }
}
