package dev.surestep.models.internal.network;

/** The weighted mean and spread of each column of a matrix, gathered a row at a time. Absent entries count as 0. */
final class ColumnMoments {
    /** Each column's first value. Sums are relative to it, which keeps the variance's digits. */
    private final double[] origins;

    private final double[] filled;
    private final double[] sums;
    private final double[] squares;
    private final double[] lows;
    private final double[] highs;
    private double total;

    ColumnMoments(int count) {
        origins = new double[count];
        filled = new double[count];
        sums = new double[count];
        squares = new double[count];
        lows = new double[count];
        highs = new double[count];
    }

    /** Adds a row, whose weight must be above 0. */
    void add(int[] columns, double[] values, int count, double weight) {
        total += weight;
        for (int e = 0; e < count; e++) {
            int column = columns[e];
            if (filled[column] == 0) {
                origins[column] = values[e];
            }
            double offset = values[e] - origins[column];
            filled[column] += weight;
            sums[column] += weight * offset;
            squares[column] += weight * offset * offset;
            if (offset < lows[column]) {
                lows[column] = offset;
            } else if (offset > highs[column]) {
                highs[column] = offset;
            }
        }
    }

    /** Adds a row of a dense matrix, in loops simple enough for the compiler to vectorise. Overwrites the row. */
    void addDense(double[] row, double weight) {
        if (total == 0) {
            System.arraycopy(row, 0, origins, 0, row.length);
        }
        total += weight;
        for (int j = 0; j < row.length; j++) {
            row[j] -= origins[j];
            filled[j] += weight;
        }
        for (int j = 0; j < row.length; j++) {
            sums[j] += weight * row[j];
            squares[j] += weight * row[j] * row[j];
        }
        for (int j = 0; j < row.length; j++) {
            lows[j] = Math.min(lows[j], row[j]);
            highs[j] = Math.max(highs[j], row[j]);
        }
    }

    /** Returns the share of the rows that store a value in a column. */
    double fill(int column) {
        return filled[column] / total;
    }

    double mean(int column) {
        return origins[column] * fill(column) + sums[column] / total;
    }

    /** Returns the standard deviation, or 0 where squaring the values overflows. */
    double deviation(int column) {
        double shift = mean(column) - origins[column];
        double ofAbsent = fill(column) < 1 ? (1 - fill(column)) * origins[column] * origins[column] : 0;
        double variance = squares[column] / total + ofAbsent - shift * shift;
        return Double.isFinite(variance) ? Math.sqrt(Math.max(0, variance)) : 0;
    }

    /** Returns the greatest distance of a value from the mean. */
    double reach(int column) {
        double shift = mean(column) - origins[column];
        double ofStored = Math.max(highs[column] - shift, shift - lows[column]);
        return fill(column) < 1 ? Math.max(ofStored, Math.abs(mean(column))) : ofStored;
    }
}
