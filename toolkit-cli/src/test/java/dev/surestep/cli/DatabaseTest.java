package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.internal.Text;
import dev.surestep.models.Dataset;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.Source;
import dev.surestep.models.Trainer;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.util.List;
import java.util.TimeZone;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A query gives the model of the same rows in a file. */
class DatabaseTest {
    private static final String SELECT = "select * from orders";

    @TempDir
    Path folder;

    /** Fills a table, and returns the objective of the same rows as CSV. */
    private double fill(Connection connection, String timeType) throws SQLException, IOException {
        List<String> rows = IntStream.range(0, 200)
                .mapToObj(i -> Text.format(
                        "'shop %c',%s,%.2f,'%s',%s",
                        'a' + i % 3,
                        i % 7 == 0 ? "null" : i % 11,
                        1.25 * i,
                        LocalDateTime.of(2024, 3, 1, 0, 0).plusHours(7L * i) + ":00Z",
                        i * i % 13 < 5 ? "'yes'" : "'no'"))
                .toList();
        try (Statement statement = connection.createStatement()) {
            statement.execute("create table orders (shop text, items int, price numeric(8, 2), placed " + timeType
                    + ", returned text)");
            statement.execute("insert into orders values (" + String.join("), (", rows) + ")");
        }
        Path file = Files.writeString(
                folder.resolve("orders.csv"),
                "shop,items,price,placed,returned\n" + String.join("\n", rows).replace("'", ""));
        return Call.json("train", file).get("objective").asDouble();
    }

    @Test
    void readsSqliteWithoutWritingToIt() throws SQLException, IOException {
        String address = "jdbc:sqlite:" + folder.resolve("shop.db");
        Call.of("train", address, "--query", SELECT).assertFailed(2, "cannot connect");
        assertThat(folder.resolve("shop.db")).doesNotExist();
        try (Connection connection = DriverManager.getConnection(address);
                Statement statement = connection.createStatement()) {
            double objective = fill(connection, "timestamp");
            assertThat(Call.json("train", address, "--query", SELECT)
                            .get("objective")
                            .asDouble())
                    .isEqualTo(objective);
            assertThat(Trainer.logistic()
                            .fit(Dataset.read(Source.of(statement.executeQuery(SELECT)), ReadOptions.defaults()))
                            .report()
                            .objective())
                    .isEqualTo(objective);
        }
        Call.of("train", address).assertFailed(2, "needs --query");
        Call.of("train", address, "--query", "delete from orders returning *").assertFailed(2, "the query failed");
        Call.of("train", address, "--query", SELECT, "-o", folder.resolve("shop.db"))
                .assertFailed(2, "same file");
    }

    @Test
    void noMessageHoldsAPassword() {
        for (String address : List.of(
                "jdbc:none://me:hunter2@host/db",
                "jdbc:none://host/db?password=hunter2&ssl=1",
                "jdbc:none://host;PWD=hunter2",
                "jdbc:none:thin:me/hunter2@host")) {
            assertThat(Call.of("train", address, "--query", SELECT).err())
                    .contains("cannot connect")
                    .doesNotContain("hunter2");
            assertThat(Call.of("inspect", "model", address).err())
                    .contains("jdbc:none")
                    .doesNotContain("hunter2");
        }
    }

    @Test
    @Tag("external")
    void readsPostgresqlInAnyTimeZoneAndNoticesALostConnection() throws Exception {
        TimeZone before = TimeZone.getDefault();
        TimeZone.setDefault(TimeZone.getTimeZone("America/New_York"));
        Path model = folder.resolve("model");
        try (Postgres server = new Postgres();
                Connection connection = server.connect()) {
            double objective = fill(connection, "timestamptz");
            String address = server.address(Postgres.PASSWORD);
            for (String query : List.of(
                    SELECT, "select shop, items, price, placed at time zone 'UTC' as placed, returned from orders")) {
                assertThat(Call.json("train", address, "--query", query, "-o", model)
                                .get("objective")
                                .asDouble())
                        .isEqualTo(objective);
            }
            assertThat(Files.readString(model, StandardCharsets.ISO_8859_1)).doesNotContain("s3cret");
            Files.delete(model);
            assertThat(Call.of("train", server.address("hunter2"), "--query", SELECT)
                            .err())
                    .contains("password authentication failed")
                    .doesNotContain("hunter2");
            Call.of("train", address, "--query", "select array[1, 2] as tags, 1 as y")
                    .assertFailed(2, "nested");
            Call.of(
                            "train",
                            address,
                            "-o",
                            model,
                            "--query",
                            "select i as x, case when i = 20000 then pg_terminate_backend(pg_backend_pid()) else i % 2 = 0 end"
                                    + " as y from generate_series(1, 40000) i")
                    .assertFailed(2, "the connection was lost after 15,000 rows");
            assertThat(model).doesNotExist();
        } finally {
            TimeZone.setDefault(before);
        }
    }
}
