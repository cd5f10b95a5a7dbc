package dev.surestep.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.util.Objects;

/** Takes it as no fault when the reader of a pipe, such as {@code head}, has seen enough. */
final class StandardOutput extends FileOutputStream {
    private boolean readerLeft;

    StandardOutput() {
        super(FileDescriptor.out);
    }

    @Override
    public void write(byte[] bytes, int from, int count) throws IOException {
        try {
            if (!readerLeft) {
                super.write(bytes, from, count);
            }
        } catch (IOException fault) {
            readerLeft = isBrokenPipe(fault);
            if (!readerLeft) {
                throw fault;
            }
        }
    }

    /** Java gives only the system's text, in the user's language. So this breaks a pipe of its own, and compares. */
    private static boolean isBrokenPipe(IOException fault) throws IOException {
        Pipe pipe = Pipe.open();
        pipe.source().close();
        try (Pipe.SinkChannel sink = pipe.sink()) {
            sink.write(ByteBuffer.allocate(1));
            return false;
        } catch (IOException broken) {
            return Objects.equals(broken.getMessage(), fault.getMessage());
        }
    }
}
