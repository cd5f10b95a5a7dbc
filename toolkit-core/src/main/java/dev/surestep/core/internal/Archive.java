package dev.surestep.core.internal;

import dev.surestep.core.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Named lists of numbers and of texts: the container of model files and checkpoints. {@code docs/formats.md} gives the
 * layout. Every length in a file is checked against the bytes that remain before anything is allocated.
 */
public final class Archive {
    public static final int NEWEST_VERSION = 3;

    private static final byte NUMBERS = 'N';
    private static final byte TEXTS = 'T';
    private static final long MAX_BYTES = Integer.MAX_VALUE - 16;

    private final String kind;
    private final String source;
    private final Map<String, double[]> numbers = new LinkedHashMap<>();
    private final Map<String, List<String>> texts = new LinkedHashMap<>();

    private int version = 1;

    /** Creates an empty archive of a kind, {@code model} or {@code checkpoint}. */
    public Archive(String kind) {
        this(kind, kind);
    }

    private Archive(String kind, String source) {
        this.kind = kind;
        this.source = source;
    }

    /** Raises the format version that is written, so that a reader that would ignore needed entries refuses the file. */
    public void needVersion(int least) {
        version = Math.max(version, least);
    }

    public int version() {
        return version;
    }

    public void putNumbers(String name, double... values) {
        numbers.put(name, values);
    }

    public void putTexts(String name, List<String> values) {
        texts.put(name, values);
    }

    public void putText(String name, String value) {
        putTexts(name, List.of(value));
    }

    public void putMap(String name, Map<String, String> map) {
        putTexts(name + ".keys", List.copyOf(map.keySet()));
        putTexts(name + ".values", List.copyOf(map.values()));
    }

    /** Renames the lists of numbers whose whole name matches a regular expression. */
    public void rename(String pattern, String replacement) {
        for (String name : List.copyOf(numbers.keySet())) {
            if (name.matches(pattern)) {
                numbers.put(name.replaceFirst(pattern, replacement), Objects.requireNonNull(numbers.remove(name)));
            }
        }
    }

    public boolean has(String name) {
        return numbers.containsKey(name) || texts.containsKey(name);
    }

    public double[] numbers(String name) {
        return present(name, numbers.get(name));
    }

    public double[] numbers(String name, long length) {
        double[] values = numbers(name);
        require(values.length == length, name + " has the wrong length");
        return values;
    }

    public double number(String name) {
        return numbers(name, 1)[0];
    }

    public List<String> texts(String name) {
        return present(name, texts.get(name));
    }

    public String text(String name) {
        require(texts(name).size() == 1, name + " has the wrong length");
        return texts(name).get(0);
    }

    public Map<String, String> map(String name) {
        List<String> keys = texts(name + ".keys");
        List<String> values = texts(name + ".values");
        require(keys.size() == values.size(), name + " has the wrong length");
        Map<String, String> map = new LinkedHashMap<>();
        for (int i = 0; i < keys.size(); i++) {
            map.put(keys.get(i), values.get(i));
        }
        return map;
    }

    /** Refuses the file as damaged unless the condition holds. */
    public void require(boolean holds, String fault) {
        if (!holds) {
            throw damaged(fault);
        }
    }

    public BadInputException damaged(String fault) {
        return new BadInputException(source + ": the " + kind + " file is damaged: " + fault);
    }

    private <T> T present(String name, @Nullable T entry) {
        if (entry == null) {
            throw damaged(name + " is missing");
        }
        return entry;
    }

    public void writeTo(OutputStream stream) throws IOException {

        CheckedOutputStream checked = new CheckedOutputStream(stream, new CRC32C());
        DataOutputStream out = new DataOutputStream(checked);
        out.write(magic(kind));
        out.writeInt(version);
        for (Map.Entry<String, List<String>> entry : texts.entrySet()) {
            writeHead(out, TEXTS, entry.getKey(), entry.getValue().size());
            for (String text : entry.getValue()) {
                writeText(out, text);
            }
        }
        ByteBuffer piece = ByteBuffer.allocate(1 << 16);
        for (Map.Entry<String, double[]> entry : numbers.entrySet()) {
            double[] values = entry.getValue();
            writeHead(out, NUMBERS, entry.getKey(), values.length);
            for (int from = 0; from < values.length; from += piece.capacity() / Double.BYTES) {
                int count = Math.min(values.length - from, piece.capacity() / Double.BYTES);
                piece.asDoubleBuffer().put(values, from, count);
                out.write(piece.array(), 0, count * Double.BYTES);
            }
        }
        out.writeInt((int) checked.getChecksum().getValue());
        // The count sticks at the largest int. Failing here keeps a file that could not be read from replacing one.
        if (out.size() > MAX_BYTES) {
            throw new IOException("a " + kind + " file holds at most 2 GB");
        }
    }

    public byte[] toBytes() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            writeTo(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    public static Archive fromBytes(byte[] bytes, String kind) {
        try {
            return read(new ByteArrayInputStream(bytes), "a shipped " + kind, kind);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void writeHead(DataOutputStream out, byte type, String name, int count) throws IOException {
        out.writeByte(type);
        writeText(out, name);
        out.writeInt(count);
    }

    private static void writeText(DataOutputStream out, String text) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    /** Reads an archive of the given kind from a file. */
    public static Archive read(Path file, String kind) {
        try (InputStream in = Files.newInputStream(file)) {
            return read(in, file.toString(), kind);
        } catch (IOException e) {
            throw new BadInputException(file + ": cannot read: " + SafeFiles.cause(e), e);
        }
    }

    /** Reads an archive of the given kind; {@code source} names it in errors. */
    public static Archive read(InputStream stream, String source, String kind) throws IOException {
        byte[] magic = magic(kind);
        if (!Arrays.equals(magic, stream.readNBytes(magic.length))) {
            throw new BadInputException(source + ": not a Surestep " + kind + " file");
        }
        Archive archive = new Archive(kind, source);
        ByteBuffer in = ByteBuffer.wrap(stream.readNBytes((int) MAX_BYTES));
        archive.require(in.limit() >= 2 * Integer.BYTES, "it is cut short");
        int end = in.limit() - Integer.BYTES;
        CRC32C checksum = new CRC32C();
        checksum.update(magic);
        checksum.update(in.array(), 0, end);
        archive.require(
                in.getInt(end) == (int) checksum.getValue(),
                "its checksum does not match, so it was changed or cut short");
        int version = in.getInt();
        archive.require(version >= 1, "its format version is " + version);
        archive.version = version;
        if (version > NEWEST_VERSION) {
            throw new BadInputException(source + ": " + kind + " format version " + version
                    + " needs a newer Surestep; this one reads up to version " + NEWEST_VERSION);
        }
        in.limit(end);
        while (in.hasRemaining()) {
            archive.readEntry(in);
        }
        return archive;
    }

    private void readEntry(ByteBuffer in) {
        byte type = in.get();
        String name = readText(in);
        require(!has(name), "an entry is there twice");
        if (type == NUMBERS) {
            double[] values = new double[readCount(in, Double.BYTES)];
            in.asDoubleBuffer().get(values);
            in.position(in.position() + values.length * Double.BYTES);
            putNumbers(name, values);
        } else {
            require(type == TEXTS, "an entry has an unknown type");
            String[] values = new String[readCount(in, Integer.BYTES)];
            Arrays.setAll(values, i -> readText(in));
            putTexts(name, List.of(values));
        }
    }

    private String readText(ByteBuffer in) {
        byte[] bytes = new byte[readCount(in, 1)];
        in.get(bytes);
        return new String(bytes, StandardCharsets.UTF_8);
    }

    private int readCount(ByteBuffer in, int bytesEach) {
        require(in.remaining() >= Integer.BYTES, "it is cut short");
        int count = in.getInt();
        require(
                count >= 0 && (long) count * bytesEach <= in.remaining(),
                "an entry claims more data than the file holds");
        return count;
    }

    private static byte[] magic(String kind) {
        return ("surestep " + kind + "\n").getBytes(StandardCharsets.US_ASCII);
    }
}
