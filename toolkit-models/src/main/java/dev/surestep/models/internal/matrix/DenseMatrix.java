package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.storage.Spill;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.function.Consumer;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Row-major values in ND4J's off-heap buffers. They are split into pages of whole rows, which keeps every size within
 * the 32 bits of BLAS and of Java's buffers. ND4J frees the pages once the matrix is unreachable. Off the heap, too, the heap's
 * limit holds; beyond it the pages are mapped from disk.
 */
public final class DenseMatrix implements Matrix {
    /** Over 32 MiB, so that the C library gives a freed page back to the system. */
    private static final int PAGE_CELLS = 5 << 20;

    /** Further along a row, the processor's own prefetcher takes over. */
    private static final int PREFETCHED_CELLS = 128;

    private final int rows;
    private final int columns;
    private final int pageRows;
    /** Owns the memory that {@link #bytes} and {@link #pages} only view; empty if that is mapped. */
    private final INDArray[] owners;

    private final ByteBuffer[] bytes;
    private final DoubleBuffer[] pages;

    private final DoubleAccumulator largest = new DoubleAccumulator(Math::max, 0);

    /** Allocates a matrix whose every row must be set before it is shared. */
    public DenseMatrix(int rows, int columns) {
        this(rows, columns, new Workers(1));
    }

    /** Allocates on several threads: ND4J clears each page, and the first touch of memory is most of its cost. */
    public DenseMatrix(int rows, int columns, Workers workers) {
        this.rows = rows;
        this.columns = columns;
        pageRows = Math.max(1, PAGE_CELLS / columns);
        bytes = new ByteBuffer[(rows - 1) / pageRows + 1];
        pages = new DoubleBuffer[bytes.length];
        NativeCode.require();
        owners = new INDArray[DeadPages.makeRoomFor(this) ? bytes.length : 0];
        workers.run(bytes.length, (page, worker) -> {
            int cells = Math.min(pageRows, rows - page * pageRows) * columns;
            bytes[page] = isMapped() ? Spill.map(cells * Double.BYTES) : allocate(page, cells);
            pages[page] = bytes[page].asDoubleBuffer();
        });
    }

    @SuppressWarnings("try") // The scope is opened only for its effect.
    private ByteBuffer allocate(int page, int cells) {
        // A workspace that the caller has open would reuse the memory when it closes.
        try (MemoryWorkspace outside = Nd4j.getMemoryManager().scopeOutOfWorkspaces()) {

            owners[page] = Nd4j.createUninitializedDetached(DataType.DOUBLE, cells);
            return owners[page].data().asNio().slice(0, cells * Double.BYTES).order(ByteOrder.nativeOrder());
        }
    }

    @Override
    public boolean isMapped() {
        return owners.length == 0;
    }

    /** Sets a row from the first entries of {@code values}. Threads may set different rows at once. */
    public void setRow(int row, double[] values) {
        largest.accumulate(Vectors.largest(values, columns));
        try {
            pages[row / pageRows].put(row % pageRows * columns, values, 0, columns);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /** Copies a row into the first entries of {@code values}. */
    public void getRow(int row, double[] values) {
        try {
            pages[row / pageRows].get(row % pageRows * columns, values, 0, columns);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /** Copies a row into a buffer at an index. */
    void getRow(int row, DoubleBuffer target, int index) {
        target.put(index, pages[row / pageRows], row % pageRows * columns, columns);
    }

    /** Views consecutive rows without copying, or returns null if they cross a page. Valid while this matrix is reachable. */
    @Nullable
    DoubleBuffer view(int first, int count) {
        int within = first % pageRows;
        return within + count > pageRows ? null : pages[first / pageRows].slice(within * columns, count * columns);
    }

    /** Returns the first row of the page after the one that holds a row. */
    int pageEnd(int row) {
        return (int) Math.min(rows, (row / pageRows + 1L) * pageRows);
    }

    @Override
    public double get(int row, int column) {
        try {
            return pages[row / pageRows].get(row % pageRows * columns + column);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /**
     * Scattered rows would each wait for memory in turn. Java has no prefetch instruction, but reading the first cache lines
     * of each, with no other work between them, lets those waits overlap. The sum keeps the compiler from dropping them.
     */
    double prefetch(int[] scattered, int from, int to) {
        double sum = 0;
        for (int i = from; i < to; i++) {
            DoubleBuffer page = pages[scattered[i] / pageRows];
            int start = scattered[i] % pageRows * columns;
            for (int j = Math.min(columns, PREFETCHED_CELLS) - 1; j >= 0; j -= Long.BYTES) {
                sum += page.get(start + j);
            }
        }
        return sum;
    }

    /** Copies a row's values in some columns into the first entries of {@code values}. */
    void getCells(int row, int[] chosen, double[] values) {
        if (chosen.length == columns) {
            getRow(row, values);
            return;
        }
        DoubleBuffer page = pages[row / pageRows];
        int start = row % pageRows * columns;
        for (int j = 0; j < chosen.length; j++) {
            values[j] = page.get(start + chosen[j]);
        }
    }

    @Override
    public double largest() {
        return largest.get();
    }

    @Override
    public DenseMatrix minus(int[] lowered, double[] amounts) {
        return changed(values -> {
            for (int i = 0; i < lowered.length; i++) {
                values[lowered[i]] -= amounts[i];
            }
        });
    }

    @Override
    public DenseMatrix times(double[] factors) {
        return changed(values -> {
            for (int j = 0; j < values.length; j++) {
                values[j] *= factors[j];
            }
        });
    }

    private DenseMatrix changed(Consumer<double[]> change) {
        DenseMatrix copy = new DenseMatrix(rows, columns);
        double[] values = new double[columns];
        for (int row = 0; row < rows; row++) {
            getRow(row, values);
            change.accept(values);
            copy.setRow(row, values);
        }
        return copy;
    }

    @Override
    public void free() {
        for (INDArray owner : owners) {
            owner.close();
        }
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public int columns() {
        return columns;
    }

    @Override
    public long entries() {
        return (long) rows * columns;
    }

    @Override
    public int copyRow(int row, int[] rowColumns, double[] rowValues) {
        for (int j = 0; j < columns; j++) {
            rowColumns[j] = j;
        }
        getRow(row, rowValues);
        return columns;
    }

    @Override
    public DenseMatrix select(int[] chosen) {
        DenseMatrix copy = new DenseMatrix(chosen.length, columns);
        double[] values = new double[columns];
        for (int i = 0; i < chosen.length; i++) {
            getRow(chosen[i], values);
            copy.setRow(i, values);
        }
        return copy;
    }

    @Override
    public Products products(int outputs) {
        return new DenseProducts(this, outputs);
    }

    @Override
    public void addTo(Checksum checksum) {
        try {
            for (int page = 0; page < pages.length; page++) {
                checksum.update(bytes[page].duplicate());
            }
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    @Override
    public Storage storage() {
        return new Storage(columns, 0);
    }

    @Override
    public RowReader reader() {
        return new RowReader.Dense(this);
    }

    @Override
    public double[][] rowProducts(int[] allRows, Workers workers) {
        return RowProducts.of(this, workers);
    }
}
