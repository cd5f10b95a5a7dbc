package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.Moments;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Rows in this process. Each estimate is one fused pass: a block is scored, and its gradient added, while in cache. */
public final class MemoryRows implements Rows, AutoCloseable {
    final Lanes lanes;
    private final Prepared prepared;
    private final Examples given;
    private final Examples examples;
    private final Centre centre;
    private final Shape shape;
    private final SampleRows samples;
    private final RowNorms norms;

    /** Whether backward products go by columns, whose transposing only a whole fit repays. */
    private boolean byColumns;

    private int[] transposedRows = {};
    private @Nullable SparseMatrix transposed;
    private boolean hasRowProducts;

    public static MemoryRows of(Examples examples, Loss loss, boolean intercept, Workers workers) {
        return of(Prepared.of(examples.matrix(), intercept, workers, 1), examples, loss, intercept, workers);
    }

    /** Takes examples whose matrix is the prepared one. */
    public static MemoryRows of(Prepared prepared, Examples examples, Loss loss, boolean intercept, Workers workers) {
        MemoryRows rows = new MemoryRows(
                prepared,
                examples,
                loss,
                intercept,
                workers,
                new RowPicker(examples.matrix().rows()));
        rows.byColumns = ColumnPass.suits(rows.shape);
        return rows;
    }

    /** Takes the rows of a sample from {@code picker}: at least one, ascending. */
    public MemoryRows(
            Prepared prepared,
            Examples given,
            Loss loss,
            boolean intercept,
            Workers workers,
            Function<Sample, int[]> picker) {
        Matrix matrix = prepared.centred();
        this.prepared = prepared;
        this.given = given;
        centre = prepared.centre();
        examples = given.with(matrix);
        shape = new Shape(matrix.rows(), matrix.columns(), matrix.entries(), matrix.storage(), loss, intercept);
        lanes = new Lanes(matrix, shape, shape.outputs(), workers);
        samples = new SampleRows(prepared, picker);
        norms = new RowNorms(prepared, shape, lanes);
    }

    private MemoryRows(MemoryRows source, Loss loss, double[] offsets) {
        prepared = source.prepared;
        given = source.given;
        centre = source.centre;
        examples = new Examples(source.examples.matrix(), given.targets(), given.weights(), offsets);
        shape = source.shape.with(loss);
        lanes = source.lanes;
        samples = source.samples;
        norms = source.norms;
        byColumns = source.byColumns;
        transposedRows = source.transposedRows;
        transposed = source.transposed;
        hasRowProducts = source.hasRowProducts;
    }

    /**
     * Returns the same rows with other weights, for another thread's workers. Both share what is prepared, and each is closed by itself.
     */
    public MemoryRows withWeights(double[] weights, Workers workers) {
        return of(prepared, given.withWeights(weights), shape.loss(), shape.intercept(), workers);
    }

    /** Returns the same rows and samples, with other columns that are made from these. Each is closed by itself. */
    public MemoryRows withColumns(UnaryOperator<Matrix> derivation) {
        Matrix derived = derivation.apply(given.matrix());
        return new MemoryRows(
                Prepared.ofPart(derived, Centre.NONE),
                given.with(derived),
                shape.loss(),
                shape.intercept(),
                lanes.workers,
                samples.picker);
    }

    /** Returns a view of these rows under another loss with as many outputs, and other offsets. */
    public MemoryRows with(Loss loss, double[] offsets) {
        return new MemoryRows(this, loss, offsets);
    }

    @Override
    public MemoryRows local() {
        return this;
    }

    @Override
    public double leastWeight() {
        return given.leastWeight();
    }

    @Override
    public boolean hasOffsets() {
        return given.offsets() != null;
    }

    @Override
    public double targetSpread() {
        return given.targetSpread();
    }

    @Override
    public double[][] farAlongEachWeight() {
        return FarLoss.alongEachWeight(given, shape);
    }

    /** Returns all rows in the order of an expansion's positions. */
    public int[] allRows() {
        return prepared.allRows();
    }

    @Override
    public Shape shape() {
        return shape;
    }

    @Override
    public Centre centre() {
        return centre;
    }

    @Override
    public double largest() {
        return prepared.largest();
    }

    @Override
    public Examples given() {
        return given;
    }

    /** Returns the centred rows. */
    public Examples examples() {
        return examples;
    }

    public Workers workers() {
        return lanes.workers;
    }

    RowNorms norms() {
        return norms;
    }

    @Override
    public long leastSample() {
        return examples.leastSample(shape.loss());
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return Moments.of(losses(x, samples.of(sample)));
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        int[] rows = samples.of(sample);
        double[] changes = losses(to, rows);
        Vectors.add(changes, -1, losses(from, rows));
        return Moments.of(changes);
    }

    private double[] losses(double[] point, int[] rows) {
        double[] losses = new double[rows.length];
        forward(centre.inside(point, shape), rows, lane -> {
            lane.addOffsets(examples.offsets());
            lane.applyLoss(shape.loss(), examples);
            System.arraycopy(lane.losses, 0, losses, lane.position(), lane.count());
        });
        return losses;
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        int[] rows = samples.of(sample);
        double[] losses = new double[rows.length];
        double[] squaredNorms = new double[rows.length];
        double[] means = fused(centre.inside(x, shape), rows, 1.0 / rows.length, lane -> {
            lane.addOffsets(examples.offsets());
            lane.applyLoss(shape.loss(), examples);
            System.arraycopy(lane.losses, 0, losses, lane.position(), lane.count());
            lane.weighSlopes(examples.weights());
            squaredNorms[lane.position()] = norms.squaredGradients(lane);
        });
        double[] gradient = centre.gradientOutside(means, shape, 1);
        double variance = Moments.variance(Vectors.sum(squaredNorms), gradient, rows.length);
        Estimate values = Moments.of(losses);
        return new Estimate(rows.length, values.value(), values.valueVariance(), gradient, variance);
    }

    @Override
    public Expansion expand(double[] centredPoint, Sample sample) {
        int[] rows = samples.of(sample);
        double[] scores = new double[rows.length * shape.outputs()];
        double[] slopes = new double[scores.length];
        double[] losses = new double[rows.length];
        double[] gradient = fused(centredPoint, rows, 1.0 / rows.length, lane -> {
            lane.addOffsets(examples.offsets());
            lane.keep(scores);
            toSlopes(lane, slopes, losses);
        });
        Estimate estimate = new Estimate(rows.length, Vectors.sum(losses) / rows.length, 0, gradient, 0);
        return new MemoryExpansion(new RowTerms(this, rows, scores, slopes, 0), estimate, 0);
    }

    /** Like {@link #expand} in half a pass, from scores that are known to within some error. */
    Expansion expandFrom(int[] rows, double[] scores, double scoreError) {
        double[] slopes = new double[scores.length];
        double[] losses = new double[rows.length];
        double[] gradient = backward(rows, 1.0 / rows.length, lane -> {
            lane.recall(scores);
            toSlopes(lane, slopes, losses);
        });
        Estimate estimate = new Estimate(rows.length, Vectors.sum(losses) / rows.length, 0, gradient, 0);
        return new MemoryExpansion(new RowTerms(this, rows, scores, slopes, 0), estimate, scoreError);
    }

    /** Returns the expansion of {@link #allRows} with given slopes and weighted curvatures. Its value is 0. */
    public Expansion expandWith(double[] scores, double[] slopes, double[] curvatures, double[] gradient) {
        RowTerms terms = new RowTerms(this, allRows(), scores, slopes, 0).withCurvatures(curvatures);
        return new MemoryExpansion(terms, new Estimate(shape.rows(), 0, 0, gradient, 0), 0);
    }

    /** Keeps a block's slopes and its total loss, and leaves the weighted slopes in the lane. */
    private void toSlopes(Lane lane, double[] slopes, double[] losses) {
        lane.applyLoss(shape.loss(), examples);
        lane.keep(slopes);
        lane.weighSlopes(examples.weights());
        losses[lane.position()] = lane.totalLoss();
    }

    @Override
    public double[][] columnMoments() {
        return norms.columnMoments(examples);
    }

    @Override
    public double[][] meansAndSquares() {
        int[] rows = allRows();
        double[] weights = new double[rows.length];
        for (int i = 0; i < rows.length; i++) {
            weights[i] = examples.weight(rows[i]);
        }
        double[] means = norms.means(rows, weights);
        return new double[][] {
            means, examples.matrix().isIndicators() ? means.clone() : norms.meanSquares(rows, weights)
        };
    }

    /** Returns the lower triangle of the products of all pairs of rows; the first call takes a pass. */
    public double[][] rowProducts(Meter meter) {
        meter.charge(hasRowProducts ? 0 : (double) shape.rows());
        hasRowProducts = true;
        return prepared.rowProducts(lanes.workers);
    }

    /** Returns the transpose of some rows, with a last row of ones; the first call for them takes half a pass. */
    public SparseMatrix byColumns(int[] rows, Meter meter) {
        if (transposed == null || rows != transposedRows) {
            meter.charge(rows.length / 2.0);
            transposed = rows.length == shape.rows()
                    ? prepared.transposed(lanes.workers)
                    : examples.matrix().sparse().transposed(rows, lanes.workers);
            transposedRows = rows;
        }
        return transposed;
    }

    /** Returns the centred rows times a point, without offsets. */
    public double[] scores(double[] x, int[] rows) {
        double[] scores = new double[rows.length * shape.outputs()];
        forward(x, rows, lane -> lane.keep(scores));
        return scores;
    }

    /** Hands over each block, with its scores if there is a point. */
    private void forward(double @Nullable [] x, int[] rows, Consumer<Lane> withScores) {
        boolean hasWeights = x != null && shape.hasWeights(x);
        lanes.sum(rows.length, shape.rowCost() / 2, 0, 1, (lane, begin, end, sum) -> {
            if (x != null) {
                lane.products.setWeights(x);
            }
            lane.forBlocks(rows, begin, end, () -> {
                if (x != null) {
                    lane.forward(x, hasWeights);
                }
                withScores.accept(lane);
            });
        });
    }

    /** Returns a factor times the transpose of the centred rows times one number for each of them and each output. */
    public double[] transposeTimes(double[] perRow, int[] rows, double factor) {
        return backward(rows, factor, lane -> lane.recall(perRow));
    }

    private double[] backward(int[] rows, double factor, Consumer<Lane> toSlopes) {
        if (byColumns && rows.length == shape.rows()) {
            return backwardByColumns(null, rows, factor, toSlopes);
        }
        return lanes.sum(rows.length, shape.rowCost() / 2, shape.dimension(), factor, (lane, begin, end, sum) -> {
            lane.forBlocks(rows, begin, end, () -> {
                toSlopes.accept(lane);
                lane.backward(sum);
            });
            lane.products.flush(sum);
        });
    }

    /** Scores each block, lets {@code toSlopes} turn the scores into slopes, and adds up their gradient. */
    double[] fused(double[] x, int[] rows, double factor, Consumer<Lane> toSlopes) {
        if (byColumns && rows.length == shape.rows()) {
            return backwardByColumns(x, rows, factor, toSlopes);
        }
        boolean hasWeights = shape.hasWeights(x);
        return lanes.sum(rows.length, shape.rowCost(), shape.dimension(), factor, (lane, begin, end, sum) -> {
            lane.products.setWeights(x);
            lane.forBlocks(rows, begin, end, () -> {
                lane.forward(x, hasWeights);
                toSlopes.accept(lane);
                lane.backward(sum);
            });
            lane.products.flush(sum);
        });
    }

    private double[] backwardByColumns(double @Nullable [] x, int[] rows, double factor, Consumer<Lane> toSlopes) {
        double[] slopes = new double[rows.length * shape.outputs()];
        forward(x, rows, lane -> {
            toSlopes.accept(lane);
            Vectors.scale(lane.scores, factor);
            lane.keep(slopes);
        });
        return new ColumnPass(byColumns(rows, count -> {}), shape, lanes.workers).times(slopes);
    }

    @Override
    public void forEach(int tasks, IntConsumer task) {
        lanes.workers.run(tasks, (index, worker) -> task.accept(index));
    }

    @Override
    public void close() {
        lanes.close();
    }

    /** A picker returns the same array for the same sample, so its order is worked out once. */
    private static final class SampleRows {
        private final Prepared prepared;
        private final Function<Sample, int[]> picker;
        private int[] picked = {};
        private int[] ordered = {};

        SampleRows(Prepared prepared, Function<Sample, int[]> picker) {
            this.prepared = prepared;
            this.picker = picker;
        }

        int[] of(Sample sample) {
            int[] rows = picker.apply(sample);
            if (rows != picked) {
                picked = rows;
                ordered = rows.length == prepared.centred().rows()
                        ? prepared.allRows()
                        : prepared.centred().inFastOrder(rows);
            }
            return ordered;
        }
    }
}
