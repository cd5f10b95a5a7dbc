package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.State;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.loss.ClippedSlope;
import dev.surestep.models.internal.matrix.RowReader;

/**
 * Coordinate ascent with momentum on the dual of one output, for a kinked loss or the squared hinge under L2 (Hsieh and others
 * 2008). Each row has a pull, its weighted slope over rows·l2, and the weights are minus the sum of the rows times their pulls. With an
 * intercept the pulls must sum to zero, and the intercept is the multiplier of that constraint.
 */
final class DualAscent {
    /** A row whose pull is at a bound is left out once it is this many typical violations past its kink. */
    private static final double REACH = 0.8;

    /** Sweeps go on until the gap of their rows is this share of the gap that all rows had. */
    private static final double SHARE = 0.03;

    /** The squared size of the constant feature that moves the intercept, over that of a mean row. */
    private static final double LIFT = 0.03;

    /** Two sweeps between pushes damp the quick directions, so that momentum builds up along the slow ones. */
    private static final int SWEEPS_PER_PUSH = 2;

    private static final int MOST_REVISITS = 50;
    private static final int PREFETCHED_ROWS = 32;
    private static final int CACHED_ENTRIES = 50_000;

    // A row's numbers lie side by side, since rows are visited in random order.
    private static final int PULL = 0;
    private static final int VELOCITY = 1;
    private static final int KINK = 2;
    private static final int LOW = 3;
    private static final int HIGH = 4;
    /** How far past its kink a row's score lies for each unit of pull: zero but for the squared hinge. */
    private static final int SOFTNESS = 5;

    private static final int STEP = 6;
    static final int FIELDS = 7;

    /** Keeps the compiler from dropping the reads of {@link #prefetch}. */
    double prefetched;

    private final Examples examples;
    private final RowReader reader;
    private final Shape shape;
    private final int output;
    private final double l2;
    private final double lift;
    private final double[] cells;
    private final int[] active;
    private final int[] drifting;
    private double[] weights;
    private double intercept;
    private double imbalance;
    private long sweeps;

    /** How well the moves since the last push went along with it, and the pushes since they last did not. */
    private double agreement;

    private long streak;
    private int count;
    private double reach;
    private double gap;
    private double objective;
    private long products;

    DualAscent(Examples examples, Shape shape, int output, double l2, double[] squaredNorms) {
        this.examples = examples;
        this.shape = shape;
        this.output = output;
        this.l2 = l2;
        reader = examples.matrix().reader();
        lift = shape.intercept() ? LIFT * Vectors.sum(squaredNorms) / squaredNorms.length : 0;
        weights = new double[shape.columns()];
        active = new int[squaredNorms.length];
        drifting = new int[active.length];
        cells = new double[FIELDS * active.length];
        for (int row = 0; row < active.length; row++) {
            describe(row, squaredNorms[row]);
        }
    }

    private void describe(int row, double squaredNorm) {
        int at = row * FIELDS;
        double target = examples.targets()[row];
        double unit = unit(row);
        ClippedSlope loss = (ClippedSlope) shape.loss();
        cells[at + KINK] = loss.kink(target, output);
        if (unit > 0) {
            cells[at + LOW] = Math.max(-Double.MAX_VALUE, unit * loss.slopeBelow(target, output));
            cells[at + HIGH] = Math.min(Double.MAX_VALUE, unit * loss.slopeAbove(target, output));
            cells[at + SOFTNESS] = loss.softness() / unit;
        }
        double[] offsets = examples.offsets();
        cells[at + KINK] -= offsets == null ? 0 : offsets[row * shape.outputs() + output];
        cells[at + STEP] = 1 / (squaredNorm + lift + cells[at + SOFTNESS] + Double.MIN_NORMAL);
    }

    /** Returns a row's pull at a slope of 1. */
    private double unit(int row) {
        return examples.weight(row) / (l2 * active.length);
    }

    /** Finds the objective, the gap and the rows that may still move, from the scores of all rows and outputs. */
    void assess(double[] scores) {
        double loss = 0;
        double open = 0;
        double squares = 0;
        int violators = 0;
        int outputs = shape.outputs();
        for (int row = 0, at = 0; row < active.length; row++, at += FIELDS) {
            double excess = scores[row * outputs + output] - cells[at + KINK];
            double pull = cells[at + PULL];
            double softness = cells[at + SOFTNESS];
            double own = bound(at, excess);
            if (softness > 0 && own != 0) {
                own = excess / softness;
            }
            loss += own * (excess - softness * own / 2);
            if (own != pull) {
                open += (own - pull) * (excess - softness * (own + pull) / 2);
                squares += (excess - softness * pull) * (excess - softness * pull);
                violators++;
            }
        }
        objective = l2 * (loss + Vectors.squaredNorm(weights) / 2);
        gap = gapOf(open);
        reach = REACH * Math.sqrt(squares / Math.max(1, violators));
        count = 0;
        for (int row = 0, at = 0; row < active.length; row++, at += FIELDS) {
            double excess = scores[row * outputs + output] - cells[at + KINK];
            if (cells[at + PULL] != bound(at, excess) || Math.abs(excess) <= reach) {
                active[count++] = row;
            }
        }
    }

    /** Returns the bound towards which an excess drives a pull. Its sign bit chooses, as a branch would be a coin toss. */
    private double bound(int at, double excess) {
        return cells[at + HIGH + (int) (Double.doubleToRawLongBits(excess) >> 63)];
    }

    /** Adds to the rows' part of the gap about what it would cost to balance the pulls. */
    private double gapOf(double open) {
        return l2 * (open + lift / LIFT * imbalance * imbalance);
    }

    double objective() {
        return objective;
    }

    /** Returns an estimate of the duality gap, which proves nothing. */
    double gap() {
        return gap;
    }

    /** Sweeps over the assessed rows until their gap is at a goal or much smaller than it was. */
    void improve(double goal, long mostProducts, long seed) {
        products = 0;
        double open = gap;
        while (count > 0 && open > Math.max(goal, SHARE * gap)) {
            boolean pushes = sweeps % SWEEPS_PER_PUSH == SWEEPS_PER_PUSH - 1;
            if (products + (pushes ? 3L : 2L) * count > mostProducts) {
                return;
            }
            if (pushes) {
                int found = findDrifting();
                push();
                revisit(found, Math.min(count, (mostProducts - products) / 2 - count), Seeds.mix(seed, -1 - sweeps));
            }
            shuffle(active, count, Seeds.mix(seed, sweeps++));
            open = sweep();
        }
    }

    /** Returns the products with a row, forward or backward, that the latest {@link #improve} took. */
    long products() {
        return products;
    }

    /** Lists the active rows whose pulls move faster than is typical, and counts them. */
    private int findDrifting() {
        double squares = 0;
        for (int i = 0; i < count; i++) {
            double velocity = cells[active[i] * FIELDS + VELOCITY];
            squares += velocity * velocity;
        }
        int found = 0;
        for (int i = 0; i < count; i++) {
            double velocity = cells[active[i] * FIELDS + VELOCITY];
            drifting[found] = active[i];
            found += velocity * velocity * count > squares ? 1 : 0;
        }
        return found;
    }

    /** Rows that are nearly alike trade their pulls in small steps, so the few that drift get many more visits. */
    private void revisit(int found, long visits, long seed) {
        for (int round = 1; found > 0 && round <= MOST_REVISITS && (long) round * found <= visits; round++) {
            shuffle(drifting, found, Seeds.mix(seed, round));
            for (int i = 0; i < found; i++) {
                prefetch(drifting, i, found);
                int at = drifting[i] * FIELDS;
                double excess = excess(drifting[i]);
                if (cells[at + PULL] != bound(at, excess)) {
                    move(drifting[i], excess * cells[at + STEP], bound(at, excess));
                }
            }
        }
    }

    /** Nesterov's extrapolation, which starts again from rest whenever the sweeps have turned against it. */
    private void push() {
        streak = agreement > 0 ? streak + 1 : 0;
        agreement = 0;
        double momentum = streak / (streak + 2.0);
        for (int i = 0; i < count; i++) {
            prefetch(active, i, count);
            int at = active[i] * FIELDS;
            double velocity = cells[at + VELOCITY];
            cells[at + VELOCITY] = 0;
            if (momentum * velocity != 0 && cells[at + PULL] != bound(at, velocity)) {
                move(active[i], momentum * velocity, bound(at, velocity));
            }
        }
    }

    /** The high bits of a linear congruential generator are random enough for an order. */
    private static void shuffle(int[] rows, int length, long seed) {
        long state = seed;
        for (int i = length - 1; i > 0; i--) {
            state = state * 6364136223846793005L + 1;
            int other = (int) (((state >>> 32) * (i + 1)) >>> 32);
            int row = rows[i];
            rows[i] = rows[other];
            rows[other] = row;
        }
    }

    /** Moves each active row's pull to its best value, drops the settled rows, and returns the gap met on the way. */
    private double sweep() {
        int kept = 0;
        int moved = 0;
        double open = 0;
        double squares = 0;
        for (int i = 0; i < count; i++) {
            prefetch(active, i, count);
            int row = active[i];
            int at = row * FIELDS;
            double pull = cells[at + PULL];
            double softness = cells[at + SOFTNESS];
            double excess = excess(row);
            double bound = bound(at, excess);
            active[kept] = row;
            if (pull == bound) {
                cells[at + VELOCITY] = 0;
                kept += Math.abs(excess) > reach ? 0 : 1;
            } else {
                double change = move(row, excess * cells[at + STEP], bound);
                agreement += change * cells[at + VELOCITY];
                open += excess * (softness > 0 ? change / (2 * softness * cells[at + STEP]) : bound - pull);
                squares += excess * excess;
                kept++;
                moved++;
            }
        }
        count = kept;
        reach = REACH * Math.sqrt(squares / Math.max(1, moved));
        intercept -= lift * imbalance;
        return gapOf(open);
    }

    /** Returns how far a row's score lies above the one that its pull belongs to: the slope of the dual. */
    private double excess(int row) {
        int at = row * FIELDS;
        products++;
        return reader.dot(row, weights) + intercept - cells[at + KINK] - cells[at + SOFTNESS] * cells[at + PULL];
    }

    /** Changes a row's pull, no further than a bound, and returns by how much. */
    private double move(int row, double wanted, double bound) {
        int at = row * FIELDS;
        double pull = cells[at + PULL];
        double next = Math.abs(wanted) < Math.abs(bound - pull) ? pull + wanted : bound;
        double change = next - pull;
        cells[at + PULL] = next;
        cells[at + VELOCITY] += change;
        reader.add(row, -change, weights);
        imbalance += change;
        intercept -= lift * change;
        products++;
        return change;
    }

    private void prefetch(int[] rows, int from, int length) {
        if (from % PREFETCHED_ROWS == 0 && length * shape.entriesInRow() > CACHED_ENTRIES) {
            int to = Math.min(length, from + PREFETCHED_ROWS);
            double sum = 0;
            for (int i = from; i < to; i++) {
                sum += cells[rows[i] * FIELDS] + cells[rows[i] * FIELDS + FIELDS - 1];
            }
            prefetched = sum + reader.prefetch(rows, from, to);
        }
    }

    /** Writes this output's entries of a point. */
    void writePoint(double[] x) {
        for (int j = 0; j < weights.length; j++) {
            x[j * shape.outputs() + output] = weights[j];
        }
        if (shape.intercept()) {
            x[shape.weights() + output] = intercept;
        }
    }

    /** Writes this output's entries of the rows' slopes, without their weights. */
    void writeSlopes(double[] slopes) {
        for (int row = 0; row < active.length; row++) {
            double pull = cells[row * FIELDS + PULL];
            slopes[row * shape.outputs() + output] = pull == 0 ? 0 : pull / unit(row);
        }
    }

    void saveOrRestore(State state) {
        saveOrRestore(state, "pulls", PULL);
        saveOrRestore(state, "velocities", VELOCITY);
        weights = state.vector("weights", weights);
        intercept = state.number("intercept", intercept);
        imbalance = state.number("imbalance", imbalance);
        agreement = state.number("agreement", agreement);
        streak = state.count("streak", streak);
        sweeps = state.count("sweeps", sweeps);
    }

    private void saveOrRestore(State state, String name, int field) {
        double[] values = new double[active.length];
        for (int row = 0; row < values.length; row++) {
            values[row] = cells[row * FIELDS + field];
        }
        values = state.vector(name, values);
        for (int row = 0; row < values.length; row++) {
            cells[row * FIELDS + field] = values[row];
        }
    }
}
