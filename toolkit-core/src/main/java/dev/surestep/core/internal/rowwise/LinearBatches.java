package dev.surestep.core.internal.rowwise;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Ridge;

/** Batches of a linear objective, read row by row without allocating. */
final class LinearBatches implements Batches {
    private final Run run;
    private final Ridge ridge;
    private final Row row;
    private final long terms;
    private final int[] batch;
    private final double[] slopes;
    private final double[] earlier;

    LinearBatches(Run run, LinearRows rows, int size) {
        this.run = run;
        ridge = run.structure().linear().ridge();
        row = new Row(rows, run.dimension());
        terms = rows.terms(run.rows());
        batch = new int[size];
        slopes = new double[rows.outputs()];
        earlier = new double[rows.outputs()];
    }

    @Override
    public boolean gradient(long seed, double[] x, double[] gradient) {
        run.charge(batch.length);
        ridge.gradient(x, gradient);
        Row.draw(seed, terms, batch);
        for (int index : batch) {
            row.load(index);
            row.slopes(x, slopes);
            row.addTo(gradient, 1.0 / batch.length, slopes, 0);
        }
        return true;
    }

    @Override
    public boolean addChange(long seed, double[] from, double[] to, double[] sum) {
        // Two forward products share one backward product.
        run.charge(1.5 * batch.length);
        ridge.addChange(from, to, sum);
        Row.draw(seed, terms, batch);
        for (int index : batch) {
            row.load(index);
            row.slopes(from, earlier);
            row.slopes(to, slopes);
            Vectors.add(slopes, -1, earlier);
            row.addTo(sum, 1.0 / batch.length, slopes, 0);
        }
        return true;
    }
}
