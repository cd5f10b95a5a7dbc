package dev.surestep.models.internal.storage;

import dev.surestep.core.internal.Spool;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Memory that is mapped from temporary files. The system keeps what fits in its cache, and frees the disk once a buffer is collected or the
 * process ends.
 */
public final class Spill {
    static final int LONGEST_ARRAY = Integer.MAX_VALUE - 16;

    /** What is left of the disk to other programs. */
    private static final long SPARE_BYTES = 64 << 20;

    private static final int SHARED_BYTES = 16 << 20;
    private static final ByteBuffer ZEROS = ByteBuffer.allocateDirect(1 << 18);

    /** The collector cannot see the disk, so it is called once this much, and as much as survived its last call, has been mapped. */
    private static final long LEAST_GARBAGE = 1L << 30;

    private static final Map<Reference<ByteBuffer>, Integer> MAPPED = new HashMap<>();
    private static long sinceCollection;
    private static long survivors;

    private final AtomicLong onHeap = new AtomicLong();
    private ByteBuffer rest = ByteBuffer.allocate(0);

    /** Returns the bytes that the heap may grow to. A system property lowers the figure, for tests. */
    public static long heap() {
        return Long.getLong("surestep.heap", Runtime.getRuntime().maxMemory());
    }

    /** Tells whether one array of many is too large for the heap. */
    static boolean isLarge(long bytes) {
        return bytes > heap() / 32;
    }

    /** Counts some more bytes of one read, and tells whether they may still stay on the heap. */
    public boolean admits(long bytes) {
        return onHeap.addAndGet(bytes) <= heap() / 6;
    }

    /** Returns the bytes that were counted. */
    public long bytes() {
        return onHeap.get();
    }

    /** Returns zeros in a file that many small buffers share. */
    public synchronized ByteBuffer take(int bytes) {
        int aligned = (bytes + 7) & -8;
        if (rest.remaining() < aligned) {
            rest = map(Math.max(aligned, SHARED_BYTES));
        }
        ByteBuffer part = rest.slice(rest.position(), bytes).order(ByteOrder.nativeOrder());
        rest.position(rest.position() + aligned);
        return part;
    }

    /** Returns zeros in a file of their own. They are written out first, since a full disk under a mapping would crash the process. */
    public static ByteBuffer map(int bytes) {
        collectIfDue(bytes);
        // An interrupt would close the file, and it is the caller's to act on.
        boolean interrupted = Thread.interrupted();
        try (FileChannel file = Spool.temporaryFile()) {
            if (Spool.folder().toFile().getUsableSpace() < bytes + SPARE_BYTES) {
                throw new IOException("the disk is nearly full");
            }
            for (int done = 0; done < bytes; ) {
                done += file.write(ZEROS.slice(0, Math.min(ZEROS.capacity(), bytes - done)));
            }
            return noted(file.map(FileChannel.MapMode.READ_WRITE, 0, bytes).order(ByteOrder.nativeOrder()));
        } catch (IOException e) {
            throw Spool.failure(e);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static synchronized ByteBuffer noted(ByteBuffer buffer) {
        MAPPED.put(new WeakReference<>(buffer), buffer.capacity());
        return buffer;
    }

    private static synchronized void collectIfDue(int bytes) {
        sinceCollection += bytes;
        if (sinceCollection > Math.max(LEAST_GARBAGE, survivors)) {
            System.gc();
            MAPPED.keySet().removeIf(buffer -> buffer.refersTo(null));
            survivors = MAPPED.values().stream().mapToLong(size -> size).sum();
            sinceCollection = 0;
        }
    }
}
