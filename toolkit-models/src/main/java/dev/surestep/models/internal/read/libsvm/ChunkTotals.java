package dev.surestep.models.internal.read.libsvm;

/** The totals of the chunks so far. */
final class ChunkTotals {
    long rows;
    long entries;
    long chunkBytes;
    int smallest = Integer.MAX_VALUE;
    int largest = -1;
    boolean allOnes = true;

    void add(Chunk chunk) {
        rows += chunk.rows();
        entries += chunk.entries().count();
        chunkBytes += chunk.bytes();
        smallest = Math.min(smallest, chunk.smallest());
        largest = Math.max(largest, chunk.largest());
        allOnes &= chunk.entries().ones();
    }

    /** Returns where the indices start: at 1, unless 0 occurs. */
    int first() {
        return smallest == 0 ? 0 : 1;
    }

    /** Returns the number of indices from the first to the largest. */
    long span() {
        return Math.max(0, (long) largest - first() + 1);
    }
}
