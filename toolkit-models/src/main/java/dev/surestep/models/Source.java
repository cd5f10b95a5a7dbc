package dev.surestep.models;

import dev.surestep.models.internal.read.Sources;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.input.TableParts;
import java.io.InputStream;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Function;

/**
 * Where rows come from. Nothing is read before a source is given to {@link Dataset#read(Source, ReadOptions)} or {@link Dataset#batches}.
 *
 * <p>In Java's own data a cell is a number, a text as a file would hold it, a boolean, an enum or a date. Null, NaN and an empty
 * {@code Optional} are gaps. A time counts as its clock shows it, which for an {@code Instant} and a {@code java.util.Date} is in UTC.
 */
public final class Source {
    final Function<ReadPlan, TableParts> opener;

    private Source(Function<ReadPlan, TableParts> opener) {
        this.opener = opener;
    }

    /**
     * Returns files and folders as one table, whose columns are matched by name. The content tells the format: LIBSVM, CSV, TSV or
     * ARFF, and with the module {@code toolkit-sources} Parquet, XLSX or JSON lines. Folders such as {@code year=2024} become columns.
     */
    public static Source files(Path... paths) {
        List<Path> all = List.of(paths);
        return new Source(plan -> Sources.files(all, plan));
    }

    /** Returns a stream in any of those formats, which is left open. Messages call it {@code name}. */
    public static Source stream(InputStream stream, String name) {
        return new Source(plan -> Sources.stream(stream, name, plan));
    }

    /** Returns rows that are records or maps, whose components or keys name the columns. */
    public static Source records(Iterable<?> rows) {
        return new Source(plan -> Sources.records(rows, plan));
    }

    /** Returns columns under their names, each an array or a list. */
    public static Source columns(Map<String, ?> columns) {
        return new Source(plan -> Sources.columns(columns, plan));
    }

    /** Returns the remaining rows of a result, which is left open. */
    public static Source of(ResultSet result) {
        return new Source(plan -> Sources.result(result, plan));
    }

    /** Returns the rows of a query, which is run on a read-only connection to a JDBC address. No message or model holds the password. */
    public static Source query(String address, String sql) {
        return query(address, sql, new Properties());
    }

    /** Does the same with properties for the driver, such as {@code user} and {@code password}. */
    public static Source query(String address, String sql, Properties properties) {
        return new Source(plan -> Sources.query(address, sql, properties, plan));
    }
}
