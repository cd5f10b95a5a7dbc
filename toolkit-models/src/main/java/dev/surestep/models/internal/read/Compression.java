package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Faults;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.compress.archivers.ArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** Recognises compression by its first bytes. Each library is loaded only when a file needs it. */
final class Compression {
    /** Enough bytes for every signature. */
    static final int SIGNATURE = 262;

    private static final int BUFFER = 1 << 16;

    private Compression() {}

    /** Returns the decompressed stream, or null if {@code head}, with which it starts, is not compressed. */
    static @Nullable InputStream open(String source, InputStream in, byte[] head) throws IOException {
        String start = new String(head, StandardCharsets.ISO_8859_1);
        if (start.startsWith("\037\213")) {
            return new GZIPInputStream(in, BUFFER);
        }
        if (start.startsWith("BZh") && (start.startsWith("1AY&SY", 4) || start.startsWith("\027rE8P", 4))) {
            return Bzip2.open(in);
        }
        if (start.startsWith("\3757zXZ")) {
            return Xz.open(in);
        }
        if (start.startsWith("PK\003\004")) {
            return openZip(source, new ZipInputStream(in, StandardCharsets.ISO_8859_1));
        }
        if (start.startsWith("ustar", 257) && start.indexOf(0) >= 0) {
            return Tar.open(source, in);
        }
        if (start.startsWith("(\265/\375") || start.startsWith("7z\274\257") || start.startsWith("\004\"M\030")) {
            throw new BadInputException(source + ": only gzip, bzip2, xz, zip and tar are read; unpack it first");
        }
        return null;
    }

    private static final class Bzip2 {
        static InputStream open(InputStream in) throws IOException {
            return new BZip2CompressorInputStream(in, true);
        }
    }

    private static final class Xz {
        static InputStream open(InputStream in) throws IOException {
            return new XZInputStream(in, Limits.XZ_DICTIONARY_BYTES / 1024);
        }
    }

    private static InputStream openZip(String source, ZipInputStream zip) throws IOException {
        return new OnlyFile(source, zip, () -> {
            ZipEntry entry = zip.getNextEntry();
            return entry == null ? null : entry.getName();
        });
    }

    private static final class Tar {
        static InputStream open(String source, InputStream in) throws IOException {
            TarArchiveInputStream tar = new TarArchiveInputStream(in);
            return new OnlyFile(source, tar, () -> {
                ArchiveEntry entry = tar.getNextEntry();
                return entry == null ? null : entry.getName();
            });
        }
    }

    /** Moves an archive's stream on to its next entry and returns that entry's name, or null at the end. */
    @FunctionalInterface
    private interface Directory {
        @Nullable
        String next() throws IOException;
    }

    /** The one file of an archive, apart from folders, notes on the data, and what macOS adds. */
    private static final class OnlyFile extends FilterInputStream {
        private static final Pattern NO_DATA = Pattern.compile(
                "(?is).*/|(.*/)?(\\._[^/]*|\\.DS_Store|(readme|licen[cs]e)(\\.(txt|md))?|[^/]*\\.names)|__MACOSX/.*");

        private final String source;
        private final Directory directory;
        private final String name;
        private boolean ended;

        OnlyFile(String source, InputStream archive, Directory directory) throws IOException {
            super(archive);
            this.source = source;
            this.directory = directory;
            String first = nextFile();
            if (first == null) {
                throw new BadInputException(source + ": the archive holds no data file");
            }
            name = first;
            UnreadFormats.refuseZipped(source, name);
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            if (ended) {
                return -1;
            }
            int count = in.read(bytes, offset, length);
            ended = count < 0;
            String other = ended ? nextFile() : null;
            if (other != null) {
                throw new BadInputException(source + ": the archive holds several files, such as " + Faults.quote(name)
                        + " and " + Faults.quote(other) + "; unpack the one to read");
            }
            return count;
        }

        private @Nullable String nextFile() throws IOException {
            try {
                String entry = directory.next();
                while (entry != null && NO_DATA.matcher(entry).matches()) {
                    entry = directory.next();
                }
                return entry;
            } catch (IllegalArgumentException e) {
                throw new IOException("the archive is damaged", e);
            }
        }
    }
}
