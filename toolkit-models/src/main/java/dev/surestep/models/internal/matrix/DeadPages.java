package dev.surestep.models.internal.matrix;

import dev.surestep.models.internal.storage.Spill;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Bounds the native memory of matrices that nobody uses any more. ND4J frees their pages only after a garbage
 * collection, and the collector, which sees a few bytes for each, has no reason to run. So, as the JDK does for direct
 * buffers, a collection is requested when enough may have piled up: more than the live pages and than the used heap,
 * which keeps its cost in proportion to the data that was allocated.
 */
final class DeadPages {
    private static final long LEAST_BYTES = 128 << 20;
    private static final List<WeakReference<DenseMatrix>> MATRICES = new ArrayList<>();
    private static long liveBytes;

    private DeadPages() {}

    /** Takes note of a matrix that is about to allocate its pages, or returns false if even a collection leaves no room for them. */
    static synchronized boolean makeRoomFor(DenseMatrix matrix) {
        double room = 0.8 * Spill.heap() - (double) Double.BYTES * matrix.entries();
        if (room < 0) {
            return false;
        }
        Runtime runtime = Runtime.getRuntime();
        long allowed = Math.max(Math.max(LEAST_BYTES, liveBytes), runtime.totalMemory() - runtime.freeMemory());
        long held = heldBytes();
        liveBytes = Math.min(liveBytes, held);
        if (held - liveBytes > allowed || held > room) {
            System.gc();
            liveBytes = heldBytes();
        }
        return liveBytes <= room && MATRICES.add(new WeakReference<>(matrix));
    }

    private static long heldBytes() {
        MATRICES.removeIf(matrix -> matrix.refersTo(null));
        return MATRICES.stream()
                .map(WeakReference::get)
                .filter(Objects::nonNull)
                .mapToLong(matrix -> matrix.entries() * Double.BYTES)
                .sum();
    }
}
