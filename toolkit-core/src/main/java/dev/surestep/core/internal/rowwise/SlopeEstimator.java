package dev.surestep.core.internal.rowwise;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Proximal;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.Settings;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Ridge;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * SVRG's and SAGA's estimates on linear rows. Both are a drift that every variable feels, plus the ridge, plus each
 * row times the change in its slopes: since the snapshot for SVRG, and since the row's last visit for SAGA.
 */
final class SlopeEstimator implements Estimator {
    private final Run run;
    private final LinearRows rows;
    private final boolean keepsTable;
    private final boolean isLazy;
    private final Row row;
    private final long terms;
    private final int[] batch;
    private final double[] changes;
    private final double[] slopes;
    private final double[] earlier;
    private double[] drift;
    private double[] snapshot = {};
    private double @Nullable [] table;
    private @Nullable DeferredPoint point;
    private double stepSize;

    SlopeEstimator(Run run, LinearRows rows, int batchSize, boolean keepsTable) {
        this.run = run;
        this.rows = rows;
        this.keepsTable = keepsTable;
        isLazy = isLazy(run);
        row = new Row(rows, run.dimension());
        terms = rows.terms(run.rows());
        batch = new int[batchSize];
        changes = new double[Math.multiplyExact(batchSize, row.outputs)];
        slopes = new double[row.outputs];
        earlier = new double[row.outputs];
        drift = new double[run.dimension()];
    }

    /** Returns the rows, unless there are none or the user's step is too long for a {@link DeferredPoint}. */
    static @Nullable LinearRows rowsFor(Run run, Setting step) {
        Settings settings = run.settings();
        double given =
                settings.number(step, 1 / (3 * settings.number(Smoothness.SMOOTHNESS, Double.POSITIVE_INFINITY)));
        double scale = settings.number(Units.STEP_SCALE);
        double strength = run.structure().linear().ridge().strength();
        if (given == 0 && scale > 1 && run.structure().linear().rows() != null) {
            given = 1 / (3 * (Smoothness.isKnown(run) ? Smoothness.of(run, new double[run.dimension()], 1) : strength));
        }
        boolean decays = !(1 - scale * given * strength < DeferredPoint.LEAST_DECAY);
        return decays ? run.structure().linear().rows() : null;
    }

    /** Returns whether steps can be put off, which needs a proximal term that acts on each variable alone. */
    static boolean isLazy(Run run) {
        return run.proximal() instanceof NoProximal || (run.proximal() instanceof Separable term && !term.isBounded());
    }

    @Override
    public void begin(double[] x, double[] gradient, Pace pace) {
        Ridge ridge = run.structure().linear().ridge();
        if (needsGradient()) {
            snapshot = x.clone();
            drift = gradient.clone();
            ridge.addChange(x, new double[x.length], drift);
            table = keepsTable ? slopesAt(x) : null;
        }

        stepSize = pace.stepSize();
        point = DeferredPoint.of(x, drift, stepSize, ridge, isLazy ? run.proximal() : Proximal.none(), rows);
    }

    private double[] slopesAt(double[] x) {
        run.charge(terms / 2.0);
        double[] all = new double[tableLength()];
        for (int index = 0; index < terms; index++) {
            row.load(index);
            row.slopes(x, slopes);
            System.arraycopy(slopes, 0, all, index * row.outputs, row.outputs);
        }
        return all;
    }

    @Override
    public boolean move(long seed) {
        DeferredPoint lazy = Objects.requireNonNull(point);
        // SVRG adds a forward product at the snapshot.
        run.charge((keepsTable ? 1 : 1.5) * batch.length);
        Row.draw(seed, terms, batch);
        for (int i = 0; i < batch.length; i++) {
            row.load(batch[i]);
            rows.slopes(batch[i], lazy.scores(row), slopes);
            recordChange(i);
        }
        // SAGA's change enters the drift at once, so the push leaves that share out.
        double driftShare = keepsTable ? 1.0 / terms : 0;
        for (int i = 0; i < batch.length; i++) {
            row.load(batch[i]);
            lazy.push(row, 1.0 / batch.length - driftShare, driftShare, changes, i * row.outputs);
        }
        lazy.advance();
        if (!isLazy) {
            run.proximal().apply(lazy.settled(), stepSize);
        }
        return true;
    }

    private void recordChange(int i) {
        if (table == null) {
            row.slopes(snapshot, earlier);
        }
        for (int output = 0; output < row.outputs; output++) {
            if (table != null) {
                int cell = batch[i] * row.outputs + output;
                earlier[output] = table[cell];
                table[cell] = slopes[output];
            }
            changes[i * row.outputs + output] = slopes[output] - earlier[output];
        }
    }

    @Override
    public double[] end() {
        return Objects.requireNonNull(point).settled();
    }

    @Override
    public boolean needsGradient() {
        return table == null;
    }

    /** The slopes of an epoch that is undone may be huge or infinite. */
    @Override
    public void forget() {
        table = null;
    }

    private int tableLength() {
        long cells = terms * row.outputs;
        if (cells > Integer.MAX_VALUE - 8) {
            throw new BadInputException("saga's table would take " + Text.bytes((double) Double.BYTES * cells)
                    + "; use svrg, which needs no table");
        }
        return (int) cells;
    }

    @Override
    public void saveOrRestore(State state) {
        if (keepsTable) {
            table = state.optionalVector("table", table, tableLength());
            drift = state.vector("drift", drift);
        }
    }
}
