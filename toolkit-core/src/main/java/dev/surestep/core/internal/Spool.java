package dev.surestep.core.internal;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Bytes that are written once and then read, in memory while they are few and otherwise in a temporary file. */
public final class Spool extends OutputStream {
    private static final int IN_MEMORY = 1 << 20;

    private byte[] buffer = new byte[256];
    private int length;
    private @Nullable FileChannel file;

    /** Opens a temporary file that has no name, so that the system removes it however the process ends. */
    public static FileChannel temporaryFile() throws IOException {
        Path name = folder().resolve("surestep-"
                + Long.toHexString(ThreadLocalRandom.current().nextLong()));
        Set<StandardOpenOption> options = Set.of(
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
        return name.getFileSystem().supportedFileAttributeViews().contains("posix")
                ? FileChannel.open(
                        name,
                        options,
                        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))
                : FileChannel.open(name, options);
    }

    public static Path folder() {
        return Path.of(System.getProperty("java.io.tmpdir"));
    }

    /** Words the failure of a temporary file. */
    public static RuntimeException failure(IOException fault) {
        if (fault instanceof ClosedByInterruptException) {
            return new CancellationException("the work was interrupted");
        }
        return new UncheckedIOException(
                folder() + ": cannot hold the data that does not fit in memory: " + SafeFiles.cause(fault)
                        + ". Name another folder with -Djava.io.tmpdir, or raise the memory with -Xmx; the command takes both"
                        + " in SURESTEP_OPTS",
                fault);
    }

    @Override
    public void write(int one) {
        reserve(1);
        buffer[length++] = (byte) one;
    }

    @Override
    public void write(byte[] bytes, int from, int count) {
        reserve(count);
        System.arraycopy(bytes, from, buffer, length, count);
        length += count;
    }

    private void reserve(int count) {
        if (length + count > Math.max(IN_MEMORY, buffer.length)) {
            channel();
        }
        if (length + count > buffer.length) {
            buffer = Arrays.copyOf(buffer, Math.max(length + count, 2 * buffer.length));
        }
    }

    /** Returns a file that holds all that was written. It stays this spool's to close. */
    public FileChannel channel() {
        try {
            file = file != null ? file : temporaryFile();
            for (ByteBuffer rest = ByteBuffer.wrap(buffer, 0, length); rest.hasRemaining(); ) {
                file.write(rest);
            }
            length = 0;
            return file;
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Returns all that was written. Nothing more may be written afterwards. */
    public InputStream read() {
        try {
            return file == null
                    ? new ByteArrayInputStream(buffer, 0, length)
                    : new BufferedInputStream(Channels.newInputStream(channel().position(0)), 1 << 16);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }
}
