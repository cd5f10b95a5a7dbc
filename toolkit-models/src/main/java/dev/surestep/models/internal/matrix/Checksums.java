package dev.surestep.models.internal.matrix;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.Checksum;

/** Feeds arrays to a checksum, in the same byte order on every machine. */
public final class Checksums {
    private static final int PIECE = 1024;

    private Checksums() {}

    public static void add(Checksum checksum, int[] values) {
        ByteBuffer bytes = ByteBuffer.allocate(PIECE * Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (int from = 0; from < values.length; from += PIECE) {
            int count = Math.min(PIECE, values.length - from);
            bytes.asIntBuffer().put(values, from, count);
            checksum.update(bytes.array(), 0, count * Integer.BYTES);
        }
    }

    public static void add(Checksum checksum, double[] values) {
        ByteBuffer bytes = ByteBuffer.allocate(PIECE * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (int from = 0; from < values.length; from += PIECE) {
            int count = Math.min(PIECE, values.length - from);
            bytes.asDoubleBuffer().put(values, from, count);
            checksum.update(bytes.array(), 0, count * Double.BYTES);
        }
    }
}
