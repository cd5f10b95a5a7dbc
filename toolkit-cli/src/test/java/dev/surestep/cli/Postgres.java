package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** A PostgreSQL server of its own on loopback. It needs the programs of Debian's package, or any on the path. */
final class Postgres implements AutoCloseable {
    static final String PASSWORD = "s3cret w&rd";

    private final Path folder = Files.createTempDirectory("surestep-postgres");
    private final int port;

    Postgres() throws IOException, InterruptedException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
        Files.writeString(folder.resolve("password"), PASSWORD);
        run("initdb -D data -U tester -A scram-sha-256 --pwfile password -E UTF8 --no-sync");
        // The server stops by itself should this process be killed.
        run("(timeout 600 postgres -D data -h 127.0.0.1 -p " + port
                + " -k '' -F >log 2>&1 &) && until pg_isready -h 127.0.0.1 -p " + port
                + "; do sleep 0.1; [ $((++n)) -lt 300 ] || exit 1; done");
    }

    /** PostgreSQL refuses to run as root. */
    private void run(String script) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(
                System.getProperty("user.name").equals("root") ? List.of("runuser", "-u", "nobody", "--") : List.of());
        command.addAll(List.of("bash", "-c", "PATH=$(ls -d /usr/lib/postgresql/*/bin | tail -1):$PATH; " + script));
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(said).isZero();
    }

    String address(String password) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=tester&password="
                + URLEncoder.encode(password, StandardCharsets.UTF_8);
    }

    Connection connect() throws SQLException {
        return DriverManager.getConnection(address(PASSWORD));
    }

    @Override
    public void close() throws IOException {
        try {
            run("pg_ctl -D data -m immediate stop && rm -rf data log");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        Files.delete(folder.resolve("password"));
        Files.delete(folder);
    }
}
