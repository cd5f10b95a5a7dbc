package dev.surestep.core.internal;

import dev.surestep.core.BadInputException;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.concurrent.ThreadLocalRandom;

/** Writes files so that a crash or a full disk leaves the earlier file as it was. */
public final class SafeFiles {
    private SafeFiles() {}

    /** The bytes of a file. */
    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /**
     * Writes beside the file, syncs, and renames. Streams are used rather than channels, which an interrupt would close.
     *
     * @throws UncheckedIOException if the file cannot be written
     */
    public static void write(Path file, Content content) {
        try {
            if (isDevice(file)) {
                try (OutputStream out = new BufferedOutputStream(new FileOutputStream(file.toFile()))) {
                    content.writeTo(out);
                }
            } else {
                replace(target(file), content);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(file + ": cannot write: " + cause(e), e);
        }
    }

    /** Refuses a path that {@link #write} could not write, before any work is spent on it. */
    public static void requireWritable(Path file) {
        if (Files.isDirectory(file)) {
            throw new BadInputException(file + ": cannot write: it is a folder");
        }
        try {
            if (!isDevice(file)) {
                Files.delete(createBeside(target(file)));
            }
        } catch (NoSuchFileException e) {
            throw new BadInputException(file + ": cannot write: its folder does not exist", e);
        } catch (IOException e) {
            throw new BadInputException(file + ": cannot write: " + cause(e), e);
        }
    }

    /** Says in words what went wrong, without repeating the path. */
    public static String cause(IOException fault) {
        if (fault instanceof NoSuchFileException) {
            return "no such file or folder";
        }
        if (fault instanceof AccessDeniedException) {
            return "permission denied";
        }
        String reason = fault instanceof FileSystemException known ? known.getReason() : fault.getMessage();
        return reason == null ? fault.getClass().getSimpleName() : reason;
    }

    private static void replace(Path file, Content content) throws IOException {
        Path partial = createBeside(file);
        try {
            try (FileOutputStream stream = new FileOutputStream(partial.toFile())) {
                OutputStream out = new BufferedOutputStream(stream, 1 << 16);
                content.writeTo(out);
                out.flush();
                stream.getFD().sync();
            }
            if (Files.exists(file)
                    && file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                Files.setPosixFilePermissions(partial, Files.getPosixFilePermissions(file));
            }
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    /** Pipes and devices such as /dev/stdout must be written in place: a rename would replace them. */
    private static boolean isDevice(Path file) {
        return Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file);
    }

    /** Follows a symbolic link, so that the link survives. */
    private static Path target(Path file) throws IOException {
        return Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
    }

    private static Path createBeside(Path file) throws IOException {
        String unique = Long.toHexString(ThreadLocalRandom.current().nextLong());
        return Files.createFile(file.resolveSibling(".surestep-" + unique + ".partial"));
    }
}
