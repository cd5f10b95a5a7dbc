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
    private static final int MOST_LINKS = 40;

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
                try (OutputStream out = new BufferedOutputStream(new FileOutputStream(file.toFile(), true))) {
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
        // A rename would get past the permissions of the file itself.
        if (Files.exists(file) && !Files.isWritable(file)) {
            throw new BadInputException(file + ": cannot write: permission denied");
        }
        try {
            if (!isDevice(file)) {
                Path target = target(file);
                Files.delete(createBeside(target));
                requireValidName(target);
            }
        } catch (NoSuchFileException e) {
            throw new BadInputException(file + ": cannot write: its folder does not exist", e);
        } catch (IOException e) {
            throw new BadInputException(file + ": cannot write: " + cause(e), e);
        }
    }

    /** Looking a name up fails with more than its absence if, for one, it is too long. */
    private static void requireValidName(Path file) throws IOException {
        try {
            Files.size(file);
        } catch (NoSuchFileException absent) {
            // A new file.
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
                if (Files.exists(file)
                        && file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                    Files.setPosixFilePermissions(partial, Files.getPosixFilePermissions(file));
                }
                OutputStream out = new BufferedOutputStream(stream, 1 << 16);
                content.writeTo(out);
                out.flush();
                stream.getFD().sync();
            }

            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    /** Pipes, devices and open descriptors, even one redirected to a file, are written in place: a rename would replace them. */
    private static boolean isDevice(Path file) {
        return file.toString().matches("/dev/std(out|err)|/(dev|proc/self)/fd/\\d+")
                || (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file));
    }

    /** Follows symbolic links, also to a file that does not exist yet, so that they survive. */
    private static Path target(Path file) throws IOException {
        Path target = file.toAbsolutePath();
        for (int links = 0; Files.isSymbolicLink(target); links++) {
            if (links == MOST_LINKS) {
                throw new IOException("its symbolic links form a loop");
            }
            target = target.resolveSibling(Files.readSymbolicLink(target));
        }
        return target;
    }

    private static Path createBeside(Path file) throws IOException {
        String unique = Long.toHexString(ThreadLocalRandom.current().nextLong());
        return Files.createFile(file.resolveSibling(".surestep-" + unique + ".partial"));
    }
}
