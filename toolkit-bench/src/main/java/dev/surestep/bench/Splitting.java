package dev.surestep.bench;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.surestep.models.internal.read.Sources;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.Batches;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;

/** Times how fast a CSV file is split into cells, by Surestep and by FastCSV, each on one thread: {@code Splitting FILE}. */
public final class Splitting {
    private Splitting() {}

    /** Takes a file with commas and a header. */
    public static void main(String[] arguments) {
        Path file = Path.of(arguments[0]);
        Timing.print("%,d records", byFastCsv(file));
        double theirs = Timing.medianSeconds(() -> byFastCsv(file));
        double own = Timing.medianSeconds(() -> bySurestep(file));
        Timing.print("FastCSV %.3f s, Surestep %.3f s, ratio %.1f", theirs, own, theirs / own);
    }

    private static long byFastCsv(Path file) {
        try (CsvReader<CsvRecord> records = CsvReader.builder().ofCsvRecord(file)) {
            return records.stream()
                    .mapToLong(record -> Math.min(1, record.getFieldCount()))
                    .sum();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static long bySurestep(Path file) {
        long rows = 0;
        try (Batches batches = Sources.batches(file, new ReadPlan())) {
            for (Batches.Batch batch = batches.next(); batch != null; batch = batches.next()) {
                rows += batch.rows();
            }
        }
        return rows;
    }
}
