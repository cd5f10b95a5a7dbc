package dev.surestep.core.internal.scaling;

import dev.surestep.core.internal.structure.LinearRows;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Rows in other {@link Variables}. Each holds all centred columns, and of the others only its own. For one thread. */
final class ScaledRows implements LinearRows {
    private final LinearRows rows;
    private final double[] centres;
    private final double[] units;
    private final int[] centred;

    /** What each centred column holds where the data has a zero. */
    private final double[] blanks;

    /** Each column's place among the centred ones, or −1. */
    private final int[] places;

    private final int[] storedColumns;
    private final double[] storedValues;

    ScaledRows(LinearRows rows, Variables variables) {
        this.rows = rows;
        centres = variables.centres();
        units = variables.units();
        centred = IntStream.range(0, units.length).filter(j -> centres[j] != 0).toArray();
        blanks = Arrays.stream(centred).mapToDouble(j -> -centres[j] * units[j]).toArray();
        places = new int[units.length];
        Arrays.fill(places, -1);
        for (int place = 0; place < centred.length; place++) {
            places[centred[place]] = place;
        }
        storedColumns = new int[units.length];
        storedValues = new double[units.length];
    }

    @Override
    public int copyRow(int row, int[] columns, double[] values) {
        int stored = rows.copyRow(row, storedColumns, storedValues);
        int length = centred.length;
        System.arraycopy(centred, 0, columns, 0, length);
        System.arraycopy(blanks, 0, values, 0, length);
        for (int e = 0; e < stored; e++) {
            int column = storedColumns[e];
            int place = places[column] < 0 ? length++ : places[column];
            columns[place] = column;
            values[place] = (storedValues[e] - centres[column]) * units[column];
        }
        return length;
    }

    @Override
    public int columns() {
        return rows.columns();
    }

    @Override
    public int outputs() {
        return rows.outputs();
    }

    @Override
    public long entries() {
        return rows.entries();
    }

    @Override
    public double curvature(int row) {
        return rows.curvature(row);
    }

    @Override
    public void slopes(int row, double[] scores, double[] slopes) {
        rows.slopes(row, scores, slopes);
    }
}
