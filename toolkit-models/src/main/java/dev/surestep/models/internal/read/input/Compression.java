package dev.surestep.models.internal.read.input;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Faults;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import org.apache.commons.compress.archivers.ArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** Recognises compression by its first bytes. Each library is loaded only when a file needs it. */
final class Compression {
    /** Enough bytes for every signature. */
    static final int SIGNATURE = 262;

    private static final int BUFFER = 1 << 16;

    private Compression() {}

    static boolean isZip(byte[] head) {
        return new String(head, StandardCharsets.ISO_8859_1).startsWith("PK\003\004");
    }

    /** Returns the decompressed stream, or null if {@code head}, with which it starts, is not compressed. A zip archive is no stream. */
    static @Nullable InputStream open(String source, InputStream in, byte[] head) throws IOException {
        String start = new String(head, StandardCharsets.ISO_8859_1);
        if (start.startsWith("\037\213")) {
            return Gzip.open(in);
        }
        if (start.startsWith("BZh") && (start.startsWith("1AY&SY", 4) || start.startsWith("\027rE8P", 4))) {
            return Bzip2.open(in);
        }
        if (start.startsWith("\3757zXZ")) {
            return Xz.open(in);
        }
        if (start.startsWith("ustar", 257) && start.indexOf(0) >= 0) {
            return Tar.open(source, in);
        }
        if (start.startsWith("(\265/\375") || start.startsWith("7z\274\257") || start.startsWith("\004\"M\030")) {
            throw new BadInputException(source + ": only gzip, bzip2, xz, zip and tar are read; unpack it first");
        }
        return null;
    }

    /** Tells a folder, a note on the data, or what macOS adds. */
    static boolean isNoData(String entry) {
        return entry.matches(
                "(?is).*/|(.*/)?(\\._[^/]*|\\.DS_Store|(readme|licen[cs]e)(\\.(txt|md))?|[^/]*\\.names)|__MACOSX/.*");
    }

    static BadInputException noData(String source) {
        return new BadInputException(source + ": the archive holds no data file");
    }

    static BadInputException severalFiles(String source, String one, String other) {
        return new BadInputException(source + ": the archive holds several files, such as " + Faults.quote(one)
                + " and " + Faults.quote(other) + "; unpack it, and name the files or the folder to read");
    }

    static boolean isOverLimit(IOException fault) {
        return fault.getClass().getSimpleName().equals("MemoryLimitException");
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

    /** Reads member by member. The JDK's reader takes a damaged header for the end of the data. */
    private static final class Gzip extends FilterInputStream {
        private final InputStream packed;

        private Gzip(InputStream packed) throws IOException {
            super(new GzipCompressorInputStream(packed));
            this.packed = packed;
        }

        static InputStream open(InputStream in) throws IOException {
            return new Gzip(new BufferedInputStream(in, BUFFER));
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            int count = in.read(bytes, offset, length);
            while (count < 0 && hasMember()) {
                in = new GzipCompressorInputStream(packed);
                count = in.read(bytes, offset, length);
            }
            return count;
        }

        /** Zeros and a line end may pad the file. */
        private boolean hasMember() throws IOException {
            int next;
            do {
                packed.mark(1);
                next = packed.read();
            } while (next == 0 || Blocks.isLineEnd(next));
            packed.reset();
            return next >= 0;
        }
    }

    /** The one data file of a tar archive. */
    private static final class Tar extends FilterInputStream {
        private final String source;
        private final InputStream packed;
        private final String name;
        private boolean ended;

        private Tar(String source, InputStream packed) throws IOException {
            super(new TarArchiveInputStream(packed));
            this.source = source;
            this.packed = packed;
            String first = nextFile();
            if (first == null) {
                throw noData(source);
            }
            name = first;
        }

        static InputStream open(String source, InputStream in) throws IOException {
            return new Tar(source, in);
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            int count = ended ? -1 : in.read(bytes, offset, length);
            if (count < 0 && !ended) {
                ended = true;
                String other = nextFile();
                if (other != null) {
                    throw severalFiles(source, name, other);
                }
                // The checksum of the compression around the archive comes last.
                packed.transferTo(OutputStream.nullOutputStream());
            }
            return count;
        }

        private @Nullable String nextFile() throws IOException {
            try {
                ArchiveEntry entry;
                do {
                    entry = ((TarArchiveInputStream) in).getNextEntry();
                } while (entry != null && isNoData(entry.getName()));
                return entry == null ? null : entry.getName();
            } catch (IllegalArgumentException e) {
                throw new IOException("a header of the archive is wrong", e);
            }
        }
    }
}
