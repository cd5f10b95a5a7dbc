package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** The loss around one point, from the scores and slopes that its gradient pass kept. */
public final class MemoryExpansion implements Expansion {
    private final RowTerms terms;
    private final MemoryRows source;
    private final Shape shape;
    private final int[] rows;
    private final Estimate estimate;
    private @Nullable Sizes sizes;
    private @Nullable Curved curved;

    /** The rows that a Hessian product reads, and their positions. */
    private record Curved(int[] rows, int[] positions) {}

    MemoryExpansion(RowTerms terms, Estimate estimate) {
        this.terms = terms;
        this.estimate = estimate;
        source = terms.source;
        shape = source.shape();
        rows = terms.rows();
    }

    public RowTerms terms() {
        return terms;
    }

    public MemoryRows source() {
        return source;
    }

    @Override
    public Estimate estimate() {
        return estimate;
    }

    @Override
    public Sizes sizes() {
        if (sizes == null) {
            double[] curvatures = terms.curvatures();
            sizes = Sizes.of(
                    mean(2.0 * shape.outputs(), 5, (lane, begin, end, sum) -> addSizes(curvatures, begin, end, sum)));
        }
        return sizes;
    }

    private void addSizes(double[] curvatures, int begin, int end, double[] sum) {
        int outputs = shape.outputs();
        double[] slopes = terms.slopes();
        double[] scores = terms.scores();
        double slopeSum = 0;
        double squaredSlopes = 0;
        double curvatureSum = 0;
        double slopesTimesScores = 0;
        double curvaturesTimesSquares = 0;
        for (int at = begin * outputs, i = begin, c = 0; at < end * outputs; at++) {
            double slope = terms.weight(i) * Math.abs(slopes[at]);
            double curvature = terms.diagonal(curvatures, i, c);
            slopeSum += slope;
            squaredSlopes += slope * slope;
            curvatureSum += curvature;
            slopesTimesScores += slope * Math.abs(scores[at]);
            curvaturesTimesSquares += curvature * scores[at] * scores[at];
            if (++c == outputs) {
                c = 0;
                i++;
            }
        }
        System.arraycopy(
                new Sizes(slopeSum, squaredSlopes, curvatureSum, slopesTimesScores, curvaturesTimesSquares).toArray(),
                0,
                sum,
                0,
                5);
    }

    private double[] mean(double rowCost, int length, Lanes.Work work) {
        return source.lanes.sum(rows.length, rowCost, length, 1.0 / rows.length, work);
    }

    @Override
    public double[] times(double[] vector) {
        double[] curvatures = terms.curvatures();
        Curved read = curved();
        return source.fused(vector, read.rows, 1.0 / rows.length, lane -> {
            terms.times(curvatures, read.positions, lane.position(), lane.count(), lane.scores);
        });
    }

    @Override
    public double curvedShare() {
        return (double) curved().rows.length / rows.length;
    }

    /** Dense rows must be gathered to be skipped, which pays only when most are. */
    private Curved curved() {
        if (curved == null) {
            double[] curvatures = terms.curvatures();
            int[] positions = new int[rows.length];
            int count = 0;
            for (int i = 0; i < rows.length; i++) {
                int at = i * shape.outputs();
                while (at < (i + 1) * shape.outputs() - 1 && curvatures[at] == 0) {
                    at++;
                }
                positions[count] = i;
                count += curvatures[at] != 0 ? 1 : 0;
            }
            boolean skips = count < (shape.dense() ? 0.4 : 1) * rows.length;
            curved = skips
                    ? new Curved(rowsAt(Arrays.copyOf(positions, count)), positions)
                    : new Curved(rows, RowPicker.range(rows.length));
        }
        return curved;
    }

    int[] rowsAt(int[] positions) {
        int[] chosen = new int[positions.length];
        for (int i = 0; i < positions.length; i++) {
            chosen[i] = rows[positions[i]];
        }
        return chosen;
    }

    @Override
    public List<Gram> grams(GramOrder order) {
        RowTerms damped = terms.damped(order.damping());
        damped.curvatures();
        double[] leverages = switch (order.leverage()) {
            case NONE -> null;
            case OF_DATA -> source.norms().leverages(rows);
            case OF_CURVATURE -> source.norms().leverages(rows, damped.blockWeights(GramOrder.MEAN, GramOrder.MEAN));
        };
        Gram[] grams = new Gram[order.blocks().length];
        if (grams.length == 1 && order.precision() != GramOrder.Precision.QR) {
            Draw draw = draw(damped, order, 0, leverages);
            int[] drawn = rowsAt(draw.positions());
            double cost = shape.outerProductCost(order.columns().length, order.precision());
            double[] triangle = source.lanes.sum(
                    drawn.length,
                    cost,
                    order.length(),
                    1.0 / rows.length,
                    (lane, begin, end, sum) -> addGram(lane, order, drawn, draw, begin, end, sum));
            return List.of(new Gram(triangle, draw, draw.size()));
        }
        source.lanes.each(grams.length, (lane, block) -> {
            Draw draw = draw(damped, order, block, leverages);
            double[] triangle;
            if (order.precision() == GramOrder.Precision.QR) {
                triangle = root(order.columns(), draw);
            } else {
                triangle = new double[order.length()];
                addGram(lane, order, rowsAt(draw.positions()), draw, 0, draw.size(), triangle);
                Vectors.scale(triangle, 1.0 / rows.length);
            }
            grams[block] = new Gram(triangle, draw, draw.size());
        });
        return List.of(grams);
    }

    private Draw draw(RowTerms damped, GramOrder order, int block, double @Nullable [] leverages) {
        double[] weights = damped.blockWeights(order.blocks()[block][0], order.blocks()[block][1]);
        return Draw.of(weights, leverages, order.share() * rows.length, Seeds.uniform(order.seed(), block));
    }

    private static void addGram(Lane lane, GramOrder order, int[] drawn, Draw draw, int begin, int end, double[] sum) {
        boolean rough = order.precision() == GramOrder.Precision.SINGLE;
        lane.products.addGram(drawn, draw.curvatures(), begin, end, order.columns(), rough, sum);
    }

    private double[] root(int[] columns, Draw draw) {
        Cholesky root = Cholesky.zero(columns.length + 1);
        double[] vector = new double[columns.length + 1];
        for (int i = 0; i < draw.size(); i++) {
            double scale = Math.sqrt(draw.curvatures()[i] / rows.length);
            for (int j = 0; j < columns.length; j++) {
                vector[j] = scale * terms.examples.matrix().get(rows[draw.positions()[i]], columns[j]);
            }
            vector[columns.length] = scale;
            root.addOuterProduct(vector);
        }
        return root.packed();
    }

    @Override
    public double[][] curvatureMoments() {
        double[] curvatures = terms.curvatures();
        int outputs = shape.outputs();
        double[] byOutput = mean(outputs, outputs, (lane, begin, end, sum) -> {
            for (int i = begin; i < end; i++) {
                for (int c = 0; c < outputs; c++) {
                    sum[c] += terms.diagonal(curvatures, i, c);
                }
            }
        });
        double[] weights = terms.blockWeights(GramOrder.MEAN, GramOrder.MEAN);
        double[] means = source.norms().means(rows, weights);
        boolean ones = terms.examples.matrix() instanceof SparseMatrix sparse && sparse.values() == null;
        return new double[][] {means, ones ? means.clone() : source.norms().meanSquares(rows, weights), byOutput};
    }

    @Override
    public double[] squaredGradients() {
        double[] factors = new double[rows.length];
        for (int at = 0; at < terms.slopes().length; at++) {
            double slope = terms.weight(at / shape.outputs()) * terms.slopes()[at];
            factors[at / shape.outputs()] += slope * slope;
        }
        return source.norms().meanSquares(rows, factors);
    }

    @Override
    public DoubleFunction<double[]> along(double[] direction) {
        double[] changes = source.scores(direction, rows);
        return stepSize -> mean(12.0 * shape.outputs(), 3, (lane, begin, end, sum) -> {
            // Short runs keep the rounding of the sums small.
            for (int from = begin; from < end; from += lane.losses.length) {
                int to = Math.min(end, from + lane.losses.length);
                if (shape.outputs() == 1) {
                    addAlongOne(changes, stepSize, from, to, lane.scores, sum);
                } else {
                    addAlong(changes, stepSize, from, to, lane.scores, sum);
                }
            }
        });
    }

    private void addAlongOne(double[] changes, double stepSize, int begin, int end, double[] slopes, double[] sum) {
        Loss loss = shape.loss();
        double[] scores = terms.scores();
        double value = 0;
        double slope = 0;
        double curvature = 0;
        for (int i = begin; i < end; i++) {
            double score = scores[i] + stepSize * changes[i];
            double weight = terms.weight(i);
            slopes[0] = score;
            value += weight * loss.evaluate(slopes, 0, terms.target(i), slopes);
            slope += weight * slopes[0] * changes[i];
            curvature += weight * changes[i] * changes[i] * loss.curvature(score, slopes[0], terms.target(i), 0);
        }
        sum[0] += value;
        sum[1] += slope;
        sum[2] += curvature;
    }

    private void addAlong(double[] changes, double stepSize, int begin, int end, double[] slopes, double[] sum) {
        Loss loss = shape.loss();
        int outputs = shape.outputs();
        double[] scores = terms.scores();
        double value = 0;
        double slope = 0;
        double curvature = 0;
        for (int i = begin; i < end; i++) {
            int at = i * outputs;
            for (int c = 0; c < outputs; c++) {
                slopes[c] = scores[at + c] + stepSize * changes[at + c];
            }
            double target = terms.target(i);
            double weight = terms.weight(i);
            value += weight * loss.evaluate(slopes, 0, target, slopes);
            double origin = loss.isSoftmax() ? changes[at + (int) target] : 0;
            double rowSlope = 0;
            double rowCurvature = 0;
            for (int c = 0; c < outputs; c++) {
                double change = changes[at + c] - origin;
                rowSlope += slopes[c] * change;
                rowCurvature += change
                        * change
                        * (loss.isSoftmax()
                                ? slopes[c]
                                : loss.curvature(scores[at + c] + stepSize * change, slopes[c], target, c));
            }
            slope += weight * rowSlope;
            curvature += weight * (loss.isSoftmax() ? rowCurvature - rowSlope * rowSlope : rowCurvature);
        }
        sum[0] += value;
        sum[1] += slope;
        sum[2] += curvature;
    }

    @Override
    public MemoryCorrection corrected(double[] step, @Nullable Draw draw) {
        return new MemoryCorrection(this, step, draw);
    }

    @Override
    public double[] farAlong(double[] direction) {
        return mean(
                4 * shape.rowCost(),
                2,
                (lane, begin, end, sum) -> new FarLoss(terms, direction).count(begin, end, estimate.value(), sum));
    }
}
