package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.models.LibsvmCollection;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every call names the server on loopback that the test starts. */
class FetchCommandTest {
    private static final String ROWS = "1 1:1\n-1 2:1\n";
    private static final String OK = "HTTP/1.1 200 OK\r\nConnection: close\r\n";
    private static final String WHOLE = OK + "Content-Length: " + ROWS.length() + "\r\n\r\n" + ROWS;

    private final List<String> requests = new CopyOnWriteArrayList<>();
    private volatile String answer = WHOLE;
    private volatile boolean stalls;
    private ServerSocket server;
    private String base;

    @TempDir
    Path cache;

    @BeforeEach
    void startServer() throws IOException {
        server = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"));
        base = "http://127.0.0.1:" + server.getLocalPort() + "/sets";
        Thread thread = new Thread(this::serve);
        thread.setDaemon(true);
        thread.start();
    }

    @AfterEach
    void stopServer() throws IOException {
        server.close();
    }

    private void serve() {
        while (!server.isClosed()) {
            try (Socket socket = server.accept()) {
                BufferedReader in =
                        new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.US_ASCII));
                requests.add(
                        in.lines().takeWhile(line -> !line.isEmpty()).toList().get(0));
                socket.getOutputStream().write(answer.getBytes(StandardCharsets.US_ASCII));
                if (stalls) {
                    in.read();
                }
            } catch (IOException closed) {
                // The loop's test tells whether the server or only a client is gone.
            }
        }
    }

    private Call fetch(String arguments) {
        return Words.call("fetch " + arguments + " --base-url " + base + " --cache", cache);
    }

    @Test
    void aSetIsDownloadedOnceAndThenListedAsCached() {
        assertThat(fetch("a9a").out().strip()).isEqualTo(cache.resolve("a9a").toString());
        assertThat(LibsvmCollection.fetch("a9a", URI.create(base), cache)).hasContent(ROWS);
        assertThat(Words.call("fetch --base-url " + base + " --cache", cache).out())
                .containsPattern("a9a +32,561 +123 +yes")
                .doesNotContainPattern("w8a .* yes");
        assertThat(requests).containsExactly("GET /sets/binary/a9a HTTP/1.1");
    }

    @Test
    void chunksNeedNoLength() {
        answer = OK + "Transfer-Encoding: chunked\r\n\r\nd\r\n" + ROWS + "\r\n0\r\n\r\n";
        assertThat(LibsvmCollection.fetch("iris", URI.create(base + "/"), cache))
                .hasContent(ROWS);
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of(OK + "Content-Length: 100\r\n\r\n" + ROWS, "cannot download"),
                Arguments.of(OK + "Transfer-Encoding: chunked\r\n\r\nd\r\n" + ROWS + "\r\n", "cannot download"),
                Arguments.of(OK + "\r\n" + ROWS, "gives no length"),
                Arguments.of(OK + "Content-Length: 0\r\n\r\n", "sent nothing"),
                Arguments.of(OK + "Content-Type: text/html\r\nContent-Length: 3\r\n\r\n<p>", "a web page"),
                Arguments.of("HTTP/1.1 404 Not Found\r\nConnection: close\r\nContent-Length: 0\r\n\r\n", "status 404"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aFaultyDownloadLeavesNothingAndCanBeRepeated(String fault, String cause) {
        answer = fault;
        Call call = fetch("a9a");
        assertThat(call.status()).isEqualTo(1);
        assertThat(call.err()).contains(cause, "Nothing is saved");
        assertThat(cache).isEmptyDirectory();
        answer = WHOLE;
        assertThat(fetch("a9a").status()).isZero();
    }

    @Test
    void aStalledDownloadTimesOut() {
        answer = OK + "Content-Length: 100\r\n\r\n" + ROWS;
        stalls = true;
        assertThat(fetch("a9a --timeout 0.2").err()).contains("nothing arrived for 0.2 seconds");
        assertThat(cache).isEmptyDirectory();
    }

    @Test
    void mistakesAreRefusedWithoutARequest() {
        fetch("a9b").assertFailed(2, "did you mean a9a");
        fetch("a9a --timeout 0").assertFailed(2, "above 0");
        Words.call("fetch a9a --base-url " + base + "?query --cache", cache).assertFailed(2, "base address");
        assertThat(requests).isEmpty();
    }
}
