package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.read.table.ValueBatch;
import dev.surestep.models.internal.read.table.ValueRows;
import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Connection;
import java.sql.Date;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Struct;
import java.sql.Timestamp;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Properties;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The rows of a query, which are fetched a few thousand at a time. */
final class ResultRows implements ValueRows {
    private static final int FETCHED_ROWS = 5000;

    private final String source;
    private final ResultSet result;
    private final @Nullable Connection own;
    private final UnaryOperator<String> scrub;
    private final List<String> names = new ArrayList<>();
    private final BitSet zoned = new BitSet();
    private long count;
    private boolean ended;

    /** Reads a result that stays its caller's to close. */
    ResultRows(ResultSet result) {
        this("the result set", result, null, Text::withoutPasswords);
    }

    private ResultRows(String source, ResultSet result, @Nullable Connection own, UnaryOperator<String> scrub) {
        this.source = source;
        this.result = result;
        this.own = own;
        this.scrub = scrub;
        try {
            ResultSetMetaData columns = result.getMetaData();
            for (int j = 1; j <= columns.getColumnCount(); j++) {
                names.add(columns.getColumnLabel(j));
                zoned.set(
                        j, String.valueOf(columns.getColumnTypeName(j)).matches("(?i).*(tz|with (local )?time zone)"));
            }
        } catch (SQLException e) {
            throw refusal(source + ": cannot read", e, scrub);
        }
    }

    /** Connects without the right to write, and runs a query. */
    static ResultRows query(String address, String sql, Properties given) {
        DatabaseAddress database = DatabaseAddress.of(address, given);
        Connection connection = null;
        String step = "cannot connect";
        try {
            connection = DriverManager.getConnection(database.url(), database.properties());
            step = "the query failed";
            // PostgreSQL fetches a few rows at a time only within a transaction.
            connection.setAutoCommit(false);
            connection.setReadOnly(true);
            Statement statement = connection.createStatement();
            statement.setFetchSize(FETCHED_ROWS);
            return new ResultRows(database.name(), statement.executeQuery(sql), connection, database::scrub);
        } catch (SQLException | RuntimeException e) {
            close(connection);
            throw refusal(database.name() + ": " + step, e, database::scrub);
        }
    }

    /** The cause is not passed on, since its text may hold a password. */
    private static BadInputException refusal(String start, Exception fault, UnaryOperator<String> scrub) {
        return new BadInputException(
                start + ": " + scrub.apply(String.valueOf(fault.getMessage())).replaceAll("\\s*\\R\\s*", " "));
    }

    @Override
    public String source() {
        return source;
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public void fill(ValueBatch batch) {
        try {
            while (!ended && batch.room() > 0) {
                ended = !result.next();
                int row = ended ? -1 : batch.addRow(++count);
                for (int j = 0; !ended && j < names.size(); j++) {
                    batch.set(row, j, value(j + 1));
                }
            }
        } catch (SQLException e) {
            throw refusal(
                    source
                            + (String.valueOf(e.getSQLState()).matches("08.*|57P.*")
                                    ? ": the connection was lost after "
                                    : ": the query failed after ")
                            + Faults.rows(count),
                    e,
                    scrub);
        }
    }

    private @Nullable Object value(int column) throws SQLException {
        Object value = result.getObject(column);
        if (value instanceof Timestamp moment) {
            return zoned.get(column) ? moment.toInstant() : onTheClock(column, moment);
        }
        if (value instanceof Date day) {
            return day.toLocalDate();
        }
        if (value instanceof Clob text) {
            return text.getSubString(1, (int) Math.min(Limits.LINE_BYTES, text.length()));
        }
        return value instanceof Array || value instanceof Blob || value instanceof Struct ? ValueBatch.NESTED : value;
    }

    /** A {@code Timestamp} cannot hold the hour that the JVM's zone skips in spring. */
    private LocalDateTime onTheClock(int column, Timestamp moment) {
        try {
            return result.getObject(column, LocalDateTime.class);
        } catch (SQLException oldDriver) {
            return moment.toLocalDateTime();
        }
    }

    @Override
    public void close() {
        close(own);
    }

    private static void close(@Nullable Connection connection) {
        if (connection == null) {
            return;
        }
        try (connection) {
            connection.rollback();
        } catch (SQLException lost) {
            // Nothing was written, so nothing depends on how the connection ends.
        }
    }
}
