package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Limits;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** Recognises compression by its first bytes. Each library is loaded only when a file needs it. */
final class Compression {
    /** Enough bytes for every signature. */
    static final int SIGNATURE = 10;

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
            return new OnlyEntry(source, new ZipInputStream(in, StandardCharsets.ISO_8859_1));
        }
        if (start.startsWith("(\265/\375") || start.startsWith("7z\274\257") || start.startsWith("\004\"M\030")) {
            throw new BadInputException(
                    source + ": only gzip, bzip2, xz and zip compression are read; unpack it first");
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

    /** The one file of a zip archive. */
    private static final class OnlyEntry extends FilterInputStream {
        private final String source;
        private final ZipInputStream zip;

        OnlyEntry(String source, ZipInputStream zip) throws IOException {
            super(zip);
            this.source = source;
            this.zip = zip;
            String name = nextFile();
            if (name != null && (name.endsWith(".xml") || name.endsWith(".rels") || name.equals("mimetype"))) {
                throw new BadInputException(source + ": it is a spreadsheet or other document; save it as CSV");
            }
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            int count = zip.read(bytes, offset, length);
            if (count < 0 && nextFile() != null) {
                throw new BadInputException(source + ": the zip archive holds several files; unpack the one to read");
            }
            return count;
        }

        private @Nullable String nextFile() throws IOException {
            try {
                for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                    if (!entry.isDirectory() && !entry.getName().startsWith("__MACOSX/")) {
                        return entry.getName();
                    }
                }
                return null;
            } catch (IllegalArgumentException e) {
                throw new IOException("the zip archive is damaged", e);
            }
        }
    }
}
