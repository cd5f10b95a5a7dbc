package dev.surestep.models.internal.output;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Spool;
import dev.surestep.models.internal.data.CellType;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.ServiceLoader;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Holds rows back until the last has shown the type of each column, and then hands them to a format. */
public final class TypedSink implements Sink, AutoCloseable {
    private final TypedFormat format;
    private final OutputStream out;
    private final Spool spool = new Spool();
    private final DataOutputStream held = new DataOutputStream(spool);
    private List<Column> columns = List.of();
    private CellType[] types = {};
    private long rows;

    public TypedSink(TypedFormat format, OutputStream out) {
        this.format = format;
        this.out = out;
    }

    /** Returns the format that a file's name asks for, or null for text. */
    public static @Nullable TypedFormat formatOf(Path file) {
        if (!file.toString().toLowerCase(Locale.ROOT).endsWith(".parquet")) {
            return null;
        }
        return ServiceLoader.load(TypedFormat.class, TypedFormat.class.getClassLoader())
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        file + ": Parquet needs the module dev.surestep:toolkit-sources on the class path"));
    }

    @Override
    public void begin(List<Column> next) {
        types = columns.isEmpty()
                ? Collections.nCopies(next.size(), CellType.NONE).toArray(CellType[]::new)
                : types;
        columns = next;
    }

    @Override
    public void add(String @Nullable [] cells) throws IOException {
        rows++;
        for (int j = 0; j < types.length; j++) {
            String cell = cells == null ? "" : cells[j];
            CellType known = columns.get(j).type();
            types[j] = types[j].and(known != null ? known : CellType.ofText(cell));
            byte[] bytes = cell.getBytes(StandardCharsets.UTF_8);
            held.writeInt(bytes.length);
            held.write(bytes);
        }
    }

    @Override
    public void finish() throws IOException {
        format.write(
                columns.stream().map(Column::name).toList(),
                List.of(types),
                () -> {
                    DataInputStream in = new DataInputStream(spool.read());
                    return LongStream.range(0, rows).mapToObj(row -> read(in)).iterator();
                },
                out);
    }

    private String[] read(DataInputStream in) {
        String[] cells = new String[types.length];
        try {
            for (int j = 0; j < cells.length; j++) {
                cells[j] = new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
            }
        } catch (IOException e) {
            throw Spool.failure(e);
        }
        return cells;
    }

    @Override
    public void close() throws IOException {
        spool.close();
    }
}
