package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.RowRange;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.function.Supplier;

/**
 * What all fits to one matrix share, whatever their labels, row weights and penalties: its centred blocks, and what is worked out
 * from them when it is first wanted. Fits on several threads may use it at once.
 */
public final class Prepared {
    private final Matrix given;
    private final Centre centre;
    private final Matrix centred;
    private final Memo<int[]> allRows = new Memo<>();
    private final Memo<Double> largest = new Memo<>();
    private final Memo<SparseMatrix> transposed = new Memo<>();
    private final Memo<double[][]> rowProducts = new Memo<>();
    private final Memo<double[]> leverages = new Memo<>();

    /** The squared norm of each row as given; 0 where it is not known yet. Threads may each work one out, with the same result. */
    private final Memo<double[]> squaredNorms = new Memo<>();

    private Prepared(Matrix given, Centre centre, Matrix centred) {
        this.given = given;
        this.centre = centre;
        this.centred = centred;
    }

    /** Prepares a matrix with as much effort as about that many fits repay. */
    public static Prepared of(Matrix matrix, boolean intercept, Workers workers, int fits) {
        Centre centre = intercept ? Centre.of(matrix) : Centre.NONE;
        return new Prepared(matrix, centre, centre.applyTo(matrix).inBlocks(workers, fits));
    }

    /** Prepares a part of some rows, with the centre of the whole and in the storage that it has. */
    public static Prepared ofPart(Matrix matrix, Centre centre) {
        return new Prepared(matrix, centre, centre.applyTo(matrix));
    }

    /** Returns some consecutive rows, which share the values but nothing that was worked out from them. */
    public Prepared range(int first, int rows) {
        return new Prepared(new RowRange(given, first, rows), centre, new RowRange(centred, first, rows));
    }

    Matrix given() {
        return given;
    }

    public Centre centre() {
        return centre;
    }

    public Matrix centred() {
        return centred;
    }

    /** Returns all rows in the order in which a pass gets through them fastest. */
    int[] allRows() {
        return allRows.get(() -> centred.inFastOrder(RowPicker.range(centred.rows())));
    }

    public double largest() {
        return largest.get(centred::largest);
    }

    SparseMatrix transposed(Workers workers) {
        return transposed.get(() -> centred.sparse().transposed(allRows(), workers));
    }

    double[][] rowProducts(Workers workers) {
        return rowProducts.get(() -> centred.rowProducts(allRows(), workers));
    }

    double[] leverages(Supplier<double[]> ofAllRows) {
        return leverages.get(ofAllRows);
    }

    double[] squaredNorms() {
        return squaredNorms.get(() -> new double[given.rows()]);
    }
}
