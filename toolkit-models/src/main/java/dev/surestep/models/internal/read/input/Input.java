package dev.surestep.models.internal.read.input;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Spool;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/** The text of a source as bytes: decompressed, and turned into UTF-8 if it is marked or said to be anything else. */
public final class Input implements AutoCloseable {
    /** How much text is looked at to tell the format. */
    public static final int HEAD = 1 << 16;

    public final String name;

    /** The regular file whose bytes the text still is; null for a stream, and once anything has been unpacked. */
    private @Nullable Path file;

    /** What this has opened, the latest first. */
    private final Deque<Closeable> opened = new ArrayDeque<>();

    private @Nullable FileChannel channel;
    private boolean isWorkbook;

    /** The length of a zip archive's entry; 0 without one. */
    private long entrySize;

    private final Counted raw;
    private final long size;
    private InputStream text;
    private boolean compressed;
    private long delivered;
    private boolean warned;

    static Input of(Path file, @Nullable Charset encoding) throws IOException {
        InputStream stream = Files.newInputStream(file);
        try {
            Input input = new Input(stream, file.toString(), Files.isRegularFile(file) ? file : null, encoding);
            input.opened.addLast(stream);
            return input;
        } catch (RuntimeException e) {
            stream.close();
            throw e;
        }
    }

    /** Wraps a stream, which is that of a regular file if one is given. Closing this leaves that stream open. */
    public Input(InputStream stream, String name, @Nullable Path file, @Nullable Charset encoding) {
        this.name = name;
        this.file = file;
        size = file == null ? 0 : file.toFile().length();
        raw = new Counted(stream);
        text = new BufferedInputStream(raw);
        try {
            // Three times, for a compressed file in an archive that is compressed again.
            for (int layer = 0; layer < 3 && !isWorkbook; layer++) {
                decompress();
            }
            Charset marked = marked(peek(4));
            Charset charset = marked != null ? marked : encoding;
            if (charset != null && !charset.equals(StandardCharsets.UTF_8)) {
                text = Transcoding.toUtf8(text, charset);
            }
            if (Arrays.equals(peek(3), "\ufeff".getBytes(StandardCharsets.UTF_8))) {
                text.readNBytes(3);
            }
        } catch (IOException e) {
            close();
            throw refusal(e);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Tells whether this is a zip archive that holds an Excel workbook, whose checksums have then been checked. */
    public boolean isWorkbook() {
        return isWorkbook;
    }

    /** Returns all bytes for reading in any order, from a temporary copy unless they are a file's. The text is then used up. */
    public FileChannel channel() throws IOException {
        if (channel == null && file != null) {
            channel = FileChannel.open(file);
            opened.push(channel);
        } else if (channel == null) {
            Spool copy = new Spool();
            opened.push(copy);
            stream().transferTo(copy);
            channel = copy.channel();
        }
        return channel;
    }

    /** Has something that reads this input closed with it. */
    public void closeWith(Closeable reader) {
        opened.push(reader);
    }

    /** Returns the rest of the text. */
    public InputStream stream() {
        return new InputStream() {
            @Override
            public int read() {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] bytes, int offset, int length) {
                int count = Input.this.read(bytes, offset, length);
                return count == 0 && length > 0 ? -1 : count;
            }
        };
    }

    /** Returns the start of the text without consuming it. */
    public byte[] head() {
        try {
            return isWorkbook ? new byte[] {'P', 'K'} : peek(HEAD);
        } catch (IOException e) {
            throw refusal(e);
        }
    }

    /** Reads {@code length} bytes, or fewer at the end, and counts them. */
    int read(byte[] bytes, int offset, int length) {
        try {
            int count = text.readNBytes(bytes, offset, length);
            delivered += count;
            if (compressed) {
                Limits.requireExpansion(name, raw.count, delivered);
            }
            return count;
        } catch (IOException e) {
            throw refusal(e);
        }
    }

    /** Returns how much of the source has been read, from 0 to 1, or NaN if its size is unknown. */
    public double progress() {
        return entrySize > 0
                ? Math.min(1, (double) delivered / entrySize)
                : size > 0 ? Math.min(1, (double) raw.count / size) : Double.NaN;
    }

    /** Decodes UTF-8 or, with a warning, the code page in which Western spreadsheets save. One thread may call this. */
    public String decode(byte[] bytes, int from, int to) {
        String decoded = new String(bytes, from, to - from, StandardCharsets.UTF_8);
        if (decoded.indexOf('\ufffd') < 0
                || Arrays.equals(decoded.getBytes(StandardCharsets.UTF_8), Arrays.copyOfRange(bytes, from, to))) {
            return decoded;
        }
        if (!warned) {
            warned = true;
            Faults.log()
                    .warn(
                            "{}: the text is not UTF-8, so it is read as windows-1252; " + Hint.ENCODING
                                    + " names another",
                            name);
        }
        return new String(bytes, from, to - from, Charset.forName("windows-1252"));
    }

    @Override
    public void close() {
        try {
            text.close();
            while (!opened.isEmpty()) {
                opened.pop().close();
            }
        } catch (IOException e) {
            throw refusal(e);
        }
    }

    private void decompress() throws IOException {
        byte[] signature = peek(Compression.SIGNATURE);
        boolean before = compressed;
        // Opening reads on, so a fault there already lies in compressed data.
        compressed = true;
        InputStream inner = Compression.isZip(signature) ? unzip() : Compression.open(name, text, signature);
        compressed = before || inner != null;
        if (inner != null) {
            text = inner;
            file = null;
            channel = null;
        }
    }

    /** Returns the archive's one file, or null for a workbook. */
    private @Nullable InputStream unzip() throws IOException {
        Zip zip = new Zip(name, channel());
        opened.push(zip);
        raw.count = Math.max(raw.count, size);
        Limits.requireExpansion(name, raw.count, zip.unpackedSize());
        delivered = 0;
        isWorkbook = zip.isWorkbook();
        if (isWorkbook) {
            zip.check();
            return null;
        }
        entrySize = zip.sizeOfData();
        return zip.openData();
    }

    private byte[] peek(int count) throws IOException {
        byte[] bytes = text.readNBytes(count);
        PushbackInputStream again = new PushbackInputStream(text, count);
        again.unread(bytes);
        text = again;
        return bytes;
    }

    /** Recognises a byte-order mark, or the zero bytes of Latin letters and digits in UTF-16. */
    private static @Nullable Charset marked(byte[] bytes) {
        String start = new String(bytes, StandardCharsets.ISO_8859_1);
        if (start.equals("\377\376\0\0") || start.equals("\0\0\376\377")) {
            return Charset.forName("UTF-32");
        }
        if (start.startsWith("\377\376") || start.startsWith("\376\377")) {
            return StandardCharsets.UTF_16;
        }
        if (start.startsWith("\357\273\277")) {
            return StandardCharsets.UTF_8;
        }
        if (bytes.length == 4 && bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) {
            return StandardCharsets.UTF_16LE;
        }
        if (bytes.length == 4 && bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) {
            return StandardCharsets.UTF_16BE;
        }
        return null;
    }

    private BadInputException refusal(IOException fault) {
        String cause;
        if (fault instanceof CharacterCodingException) {
            cause = "the text is cut short, or not in the encoding that its first bytes or " + Hint.ENCODING + " name";
        } else if (Compression.isOverLimit(fault)) {
            cause = "its xz dictionary is larger than the limit of " + (Limits.XZ_DICTIONARY_BYTES >> 20)
                    + " MiB; unpack it first";
        } else if (compressed) {
            cause = "the compressed data is cut short or damaged"
                    + (fault.getMessage() == null ? "" : " (" + fault.getMessage() + ")");
        } else {
            cause = "cannot read: " + SafeFiles.cause(fault);
        }
        return new BadInputException(name + ": " + cause, fault);
    }

    /** Loads Commons IO only when it is used. */
    private static final class Transcoding {
        static InputStream toUtf8(InputStream in, Charset charset) throws IOException {
            return new ReaderInputStream(new InputStreamReader(in, charset.newDecoder()), StandardCharsets.UTF_8);
        }
    }

    private static final class Counted extends InputStream {
        private final InputStream in;
        long count;
        boolean ended;

        Counted(InputStream in) {
            this.in = in;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            int read = ended ? -1 : in.read(bytes, offset, length);
            ended = read < 0;
            count += Math.max(0, read);
            return read;
        }
    }
}
