package dev.surestep.models.internal.read.input;

import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.NativeCode;
import org.jspecify.annotations.Nullable;

/** Starts ND4J beside a read, once the rows so far look dense. Closing waits for it, so no thread outlives the read. */
public final class EarlyStart implements AutoCloseable {
    private @Nullable Thread starter;

    public synchronized void consider(long rows, long columns, long nonZeros) {
        if (starter == null && Matrix.prefersDense(rows, columns, nonZeros)) {
            starter = new Thread(NativeCode::usable, "surestep-nd4j-start");
            starter.setDaemon(true);
            starter.start();
        }
    }

    @Override
    public synchronized void close() {
        try {
            if (starter != null) {
                starter.join();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
