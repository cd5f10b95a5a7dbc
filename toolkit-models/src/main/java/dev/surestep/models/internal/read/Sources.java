package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Table;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Opens a file or stream, tells its format, and hands it to that format's reader. */
public final class Sources {
    private Sources() {}

    public static Table read(Path file, ReadPlan plan) {
        if (Files.isDirectory(file)) {
            throw new BadInputException(file + ": cannot read: it is a folder");
        }
        try (InputStream stream = Files.newInputStream(file)) {
            return read(stream, file.toString(), Files.isRegularFile(file) ? Files.size(file) : 0, plan);
        } catch (IOException e) {
            throw new BadInputException(file + ": cannot read: " + SafeFiles.cause(e), e);
        }
    }

    /** Reads a stream of {@code size} bytes, which is 0 if unknown, and leaves it open. */
    public static Table read(InputStream stream, String name, long size, ReadPlan plan) {
        try (Input input = new Input(stream, name, size, plan.encoding)) {
            byte[] head = input.head();
            if (head.length == 0) {
                throw new BadInputException(name + ": it is empty");
            }
            boolean arff = ArffRows.isArff(head);
            if (arff || Formats.isTable(name, head, plan)) {
                return readTable(input, plan, arff);
            }
            plan.requireNoColumns(name);
            if (plan.label != null || !plan.textColumns.isEmpty()) {
                Faults.log()
                        .warn(
                                "{}: this is LIBSVM text, so ReadOptions.withLabel and ReadOptions.withTextColumns do not apply",
                                name);
            }
            return LibsvmReader.read(input, plan, head.length < Input.HEAD);
        }
    }

    private static Table readTable(Input input, ReadPlan plan, boolean arff) {
        try {
            return arff
                    ? ArffRows.read(input, plan)
                    : TableReader.read(new CsvRows(input, plan.separator), plan, input::progress);
        } catch (OutOfMemoryError e) {
            throw Limits.outOfMemory(input.name + ": the data", 0, Double.NaN);
        }
    }
}
