package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.State;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The loss around one point, from the scores and slopes that its gradient pass kept. */
final class MemoryExpansion implements Expansion {
    private final RowTerms terms;
    private final MemoryRows source;
    private final Shape shape;
    private final int[] rows;
    private final Estimate estimate;
    private final double scoreError;
    private @Nullable Sizes sizes;
    private @Nullable Curved curved;
    private double @Nullable [][] moments;
    private @Nullable GramOrder lastOrder;
    private List<Gram> lastGrams = List.of();

    /** The rows that a Hessian product reads, and their positions. */
    private record Curved(int[] rows, int[] positions) {}

    MemoryExpansion(RowTerms terms, Estimate estimate, double scoreError) {
        this.scoreError = scoreError;
        this.terms = terms;
        this.estimate = estimate;
        source = terms.source;
        shape = source.shape();
        rows = terms.rows();
    }

    @Override
    public RowTerms terms() {
        return terms;
    }

    @Override
    public Expansion saveOrRestore(State state) {
        double saved = state.size("drift", scoreError);
        if (saved == 0) {
            return this;
        }
        double[] scores = state.vector("scores", terms.scores());
        return state.isRestoring() ? source.expandFrom(rows, scores, saved) : this;
    }

    @Override
    public Estimate estimate() {
        return estimate;
    }

    @Override
    public double scoreError() {
        return scoreError;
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
        boolean isSoftmax = shape.loss().isSoftmax();
        double slopeSum = 0;
        double squaredSlopes = 0;
        double curvatureSum = 0;
        double slopesTimesScores = 0;
        double curvaturesTimesSquares = 0;
        for (int i = begin; i < end; i++) {
            double weight = terms.weight(i);
            for (int at = i * outputs; weight > 0 && at < (i + 1) * outputs; at++) {
                double miss = Math.abs(slopes[at]);
                double slope = weight * miss;
                double curvature = !isSoftmax ? curvatures[at] : miss < 1 ? slope * (1 - miss) : 0;
                slopeSum += slope;
                squaredSlopes += slope * slope;
                curvatureSum += curvature;
                slopesTimesScores += slope * Math.abs(scores[at]);
                curvaturesTimesSquares += curvature * scores[at] * scores[at];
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
    public double[] times(double[] vector, double @Nullable [] scores) {
        double[] curvatures = terms.curvatures();
        Curved read = curved();
        return source.fused(vector, read.rows, 1.0 / rows.length, lane -> {
            if (scores != null) {
                lane.keep(scores);
            }
            terms.times(curvatures, read.positions, lane.position(), lane.count(), lane.scores);
        });
    }

    @Override
    public double curvedShare() {
        return (double) curved().rows.length / rows.length;
    }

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
            boolean skips = count < shape.storage().shareWorthPicking() * rows.length;
            curved = skips
                    ? new Curved(terms.rowsAt(Arrays.copyOf(positions, count)), positions)
                    : new Curved(rows, RowPicker.range(rows.length));
        }
        return curved;
    }

    @Override
    public boolean hasGrams(GramOrder order) {
        return lastOrder != null && order.isSameAs(lastOrder);
    }

    @Override
    public List<Gram> grams(GramOrder order) {
        if (!hasGrams(order)) {
            lastGrams = sumGrams(order);
            lastOrder = order;
        }
        return lastGrams;
    }

    private List<Gram> sumGrams(GramOrder order) {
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
            int[] drawn = terms.rowsAt(draw.positions());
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
                addGram(lane, order, terms.rowsAt(draw.positions()), draw, 0, draw.size(), triangle);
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
    public boolean hasCurvatureMoments() {
        return moments != null;
    }

    @Override
    public double[][] curvatureMoments() {
        if (moments == null) {
            moments = sumMoments();
        }
        return moments;
    }

    private double[][] sumMoments() {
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
        boolean ones = terms.examples.matrix().isIndicators();
        return new double[][] {means, ones ? means.clone() : source.norms().meanSquares(rows, weights), byOutput};
    }

    @Override
    public double[] squaredGradients() {
        double[] factors = new double[rows.length];
        for (int at = 0; at < terms.slopes().length; at++) {
            double slope = terms.weight(at / shape.outputs()) * terms.slopes()[at];
            factors[at / shape.outputs()] += slope * slope;
        }
        return terms.meanSquares(factors);
    }

    @Override
    public Line along(double[] direction, double @Nullable [] scoreChanges) {
        return new MemoryLine(terms, scoreChanges != null ? scoreChanges : source.scores(direction, rows));
    }

    @Override
    public Correction corrected(double[] step, @Nullable Draw draw) {
        return terms.corrected(step, draw);
    }

    @Override
    public double[] farAlong(double[] direction) {
        return mean(
                4 * shape.rowCost(),
                2,
                (lane, begin, end, sum) -> new FarLoss(terms, direction).count(begin, end, sum));
    }
}
