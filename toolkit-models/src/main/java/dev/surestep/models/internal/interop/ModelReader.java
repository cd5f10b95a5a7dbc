package dev.surestep.models.internal.interop;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.model.ModelFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a model in whichever format its first bytes show. A file is opened once, so it may be a pipe. */
public final class ModelReader {
    private static final int HEAD_BYTES = 64;

    private ModelReader() {}

    public static ModelData read(Path file) {
        try (InputStream stream = Files.newInputStream(file)) {
            return read(stream, file.toString(), Files.isRegularFile(file) ? Files.size(file) : Long.MAX_VALUE);
        } catch (IOException e) {
            throw new BadInputException(file + ": cannot read: " + SafeFiles.cause(e), e);
        }
    }

    public static ModelData read(InputStream stream) {
        try {
            return read(stream, "the stream", Long.MAX_VALUE);
        } catch (IOException e) {
            throw new BadInputException("the stream: cannot read: " + SafeFiles.cause(e), e);
        }
    }

    /** Reads a stream of at most {@code bytes}; {@code source} names it in errors. */
    public static ModelData read(InputStream stream, String source, long bytes) throws IOException {
        PushbackInputStream in = new PushbackInputStream(stream, HEAD_BYTES);
        byte[] head = in.readNBytes(HEAD_BYTES);
        in.unread(head);
        String start = new String(head, StandardCharsets.UTF_8);
        if (start.startsWith("surestep ")) {
            return ModelFile.fromArchive(Archive.read(in, source, ModelFile.KIND));
        }
        if (start.startsWith("\uFEFF")) {
            in.skipNBytes(3);
            start = start.substring(1);
        }
        start = start.stripLeading();
        if (LiblinearReader.KEYS.stream().anyMatch(start::startsWith)) {
            return new LiblinearReader(new Words(in, source)).read(bytes);
        }
        throw new BadInputException(source + ": not a Surestep or LIBLINEAR model file" + guess(start));
    }

    private static String guess(String start) {
        if (start.isEmpty()) {
            return "; it is empty";
        }
        if (start.startsWith("svm_type")) {
            return "; it is a kernel model of LIBSVM";
        }
        if (start.charAt(0) == '\b') {
            return "; it looks like ONNX, which Surestep writes but does not read";
        }
        return start.matches("(?s)\\S+\\s+\\d+:.*|[^\\n,]+,.*") ? "; it looks like data" : "";
    }
}
