package dev.surestep.models.internal.experiment;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.LoggerFactory;

/** Keeps other experiments out of a folder. The operating system lifts it when the process dies. */
final class FolderLock implements AutoCloseable {
    /** Closing a second channel to a file would lift this process's lock on it, so none is opened. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;

    FolderLock(Path lockFile, Path folder) throws IOException {
        file = Objects.requireNonNull(lockFile.getParent()).toRealPath().resolve(lockFile.getFileName());
        if (!HELD.add(file)) {
            throw busy(folder);
        }
        try {
            channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        } catch (IOException e) {
            HELD.remove(file);
            throw e;
        }
        try {
            if (channel.tryLock() == null) {
                close();
                throw busy(folder);
            }
        } catch (IOException noLocks) {
            LoggerFactory.getLogger(FolderLock.class)
                    .warn(
                            "{}: cannot lock the folder, so start no second experiment in it: {}",
                            folder,
                            SafeFiles.cause(noLocks));
        }
    }

    private static BadInputException busy(Path folder) {
        return new BadInputException(
                folder + ": another experiment is running in this folder. Wait for it, or give a new folder");
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw new UncheckedIOException(file + ": cannot unlock: " + SafeFiles.cause(e), e);
        } finally {
            HELD.remove(file);
        }
    }
}
