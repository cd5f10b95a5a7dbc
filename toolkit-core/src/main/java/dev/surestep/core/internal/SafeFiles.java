package dev.surestep.core.internal;

import dev.surestep.core.BadInputException;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Writes files so that a crash or a full disk leaves the earlier file as it was. */
public final class SafeFiles {
    private static final int MOST_LINKS = 40;
    private static final int STICKY = 1 << 9;
    private static final Path MOUNTS = Path.of("/proc/self/mountinfo");

    private SafeFiles() {}

    /** The bytes of a file. */
    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /**
     * Writes beside the file, syncs, renames, and syncs the folder. Streams are used rather than channels, which an interrupt would close.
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
                requireReplaceable(target);
                requireValidName(target);
            }
        } catch (NoSuchFileException e) {
            throw new BadInputException(file + ": cannot write: its folder does not exist", e);
        } catch (IOException e) {
            throw new BadInputException(file + ": cannot write: " + cause(e), e);
        }
    }

    /** Tries a rename over another file beside the target, and looks for what forbids one over the target itself. */
    private static void requireReplaceable(Path target) throws IOException {
        Path first = createBeside(target);
        Path second = first;
        try {
            second = createBeside(target);
            Files.move(first, second, StandardCopyOption.ATOMIC_MOVE);
            if (Files.exists(target)
                    && Files.isReadable(MOUNTS)
                    && isMounted(target.toRealPath(), Files.readAllBytes(MOUNTS))) {
                throw new IOException(
                        "it is mounted by itself, so it cannot be replaced atomically; mount its folder instead");
            }
            if (Files.exists(target) && isGuarded(target, second)) {
                throw new IOException(
                        "it is another user's file in a shared folder, so it cannot be replaced atomically; choose another name");
            }
        } catch (AtomicMoveNotSupportedException e) {
            throw new IOException("its file system cannot replace a file atomically; choose another folder", e);
        } finally {
            Files.deleteIfExists(first);
            Files.deleteIfExists(second);
        }
    }

    /** Linux lists each mount point as a fifth field, with octal codes for blanks. A container's single files are among them. */
    static boolean isMounted(Path file, byte[] mounts) {
        String field = file.toString()
                .replace("\\", "\\134")
                .replace(" ", "\\040")
                .replace("\t", "\\011")
                .replace("\n", "\\012");
        return new String(mounts, StandardCharsets.UTF_8)
                .lines()
                .map(line -> line.split(" ", -1))
                .anyMatch(fields -> fields.length > 4 && fields[4].equals(field));
    }

    /** In a sticky folder, only root and the owners of the folder and of the file may replace it. */
    private static boolean isGuarded(Path target, Path own) throws IOException {
        if (!target.getFileSystem().supportedFileAttributeViews().contains("unix")) {
            return false;
        }
        Path folder = target.resolveSibling(".");
        return ((Integer) Files.getAttribute(folder, "unix:mode") & STICKY) != 0
                && !List.of(0, Files.getAttribute(folder, "unix:uid"), Files.getAttribute(target, "unix:uid"))
                        .contains(Files.getAttribute(own, "unix:uid"));
    }

    /** Without this a power cut could undo the rename. A pending interrupt would close the channel first. */
    private static void syncFolder(Path file) {
        boolean interrupted = Thread.interrupted();
        try (FileChannel folder = FileChannel.open(file.resolveSibling("."))) {
            folder.force(true);
        } catch (IOException unsupported) {
            // Windows and some network file systems sync no folder. The file is in place all the same.
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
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
            syncFolder(file);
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
