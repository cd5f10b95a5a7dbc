package dev.surestep.models.internal.read;

import dev.surestep.models.internal.matrix.Matrix;

/** The totals of the chunks so far. */
final class Shape {
    long rows;
    long entries;
    long chunkBytes;
    int smallest = Integer.MAX_VALUE;
    int largest = -1;
    boolean allOnes = true;

    void add(Chunk chunk) {
        rows += chunk.rows();
        entries += chunk.entries();
        chunkBytes += chunk.bytes();
        smallest = Math.min(smallest, chunk.smallest);
        largest = Math.max(largest, chunk.largest);
        allOnes &= chunk.allOnes();
    }

    /** Returns where the indices start: at 1, unless 0 occurs. */
    int first() {
        return smallest == 0 ? 0 : 1;
    }

    /** Returns the number of indices from the first to the largest. */
    long span() {
        return Math.max(0, (long) largest - first() + 1);
    }

    boolean looksDense() {
        return Matrix.prefersDense(rows, span(), entries);
    }

    /** Returns the memory that the chunks, the labels and the matrix take together. */
    double peakBytes() {
        return chunkBytes
                + (double) Double.BYTES * rows
                + Assembly.matrixBytes(looksDense(), rows, span(), entries, allOnes);
    }
}
