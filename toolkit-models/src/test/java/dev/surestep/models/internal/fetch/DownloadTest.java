package dev.surestep.models.internal.fetch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.surestep.core.BadInputException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Redirects and proxies. Every server and proxy is one that the test starts on loopback. */
class DownloadTest {
    private static final InetSocketAddress LOOPBACK = new InetSocketAddress("127.0.0.1", 0);

    private final List<HttpServer> servers = new ArrayList<>();

    @TempDir
    Path cache;

    private interface Answer {
        void to(HttpExchange exchange) throws IOException;
    }

    @AfterEach
    void stopServers() {
        servers.forEach(server -> server.stop(0));
    }

    @ParameterizedTest
    @ValueSource(ints = {301, 302, 303, 307, 308})
    void everyKindOfRedirectIsFollowed(int status) throws IOException {
        String base = serve(exchange -> (exchange.getRequestURI().getPath().equals("/moved/a9a")
                        ? text("rows")
                        : redirect(status, "../moved/a9a?signed"))
                .to(exchange));
        assertThat(fetch(base, Map.of())).hasContent("rows");
    }

    @ParameterizedTest
    @CsvSource({"a9a, more than 10 times", "file:/a9a, not an https address", "a b, is no address"})
    void aBadRedirectIsRefused(String location, String cause) throws IOException {
        String base = serve(redirect(302, location));
        assertThatThrownBy(() -> fetch(base, Map.of())).hasMessageContaining(cause);
        assertThat(cache).isEmptyDirectory();
    }

    @Test
    void aRedirectMayLeadToHttpsButNotAway(@TempDir Path keys) throws Exception {
        SSLContext tls = selfSigned(keys.resolve("keys.p12"));
        SSLSocketFactory before = HttpsURLConnection.getDefaultSSLSocketFactory();
        HttpsURLConnection.setDefaultSSLSocketFactory(tls.getSocketFactory());
        try {
            String away = serve(tls, redirect(308, serve(text("plain"))));
            assertThatThrownBy(() -> fetch(away, Map.of())).hasMessageContaining("not an https address");
            assertThat(fetch(serve(redirect(301, serve(tls, text("secure")))), Map.of()))
                    .hasContent("secure");
        } finally {
            HttpsURLConnection.setDefaultSSLSocketFactory(before);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            http_proxy  | ''                | proxy
            HTTP_PROXY  | 7.0.0.1,127.0.0.1:1 | proxy
            all_proxy   | ''                | proxy
            https_proxy | ''                | server
            http_proxy  | *                 | server
            http_proxy  | other, 127.0.0.1  | server
            http_proxy  | .0.1              | server
            """)
    void theUsualVariablesPickTheProxy(String variable, String exceptions, String answerer) throws IOException {
        Map<String, String> environment = Map.of(variable, serve(text("proxy")), "NO_PROXY", exceptions);
        assertThat(fetch(serve(text("server")), environment)).hasContent(answerer);
    }

    @Test
    void aProxyGetsItsPasswordAndMessagesDoNot() throws IOException {
        String right = "Basic " + Base64.getEncoder().encodeToString("me:s@cret".getBytes(StandardCharsets.UTF_8));
        String proxy = serve(exchange -> {
            exchange.getResponseHeaders().add("Proxy-Authenticate", "Basic realm=\"test\"");
            if (right.equals(exchange.getRequestHeaders().getFirst("Proxy-Authorization"))) {
                text("proxy").to(exchange);
            } else {
                exchange.sendResponseHeaders(407, -1);
            }
        });
        String base = serve(text("server"));

        assertThatThrownBy(() -> fetch(base, Map.of("http_proxy", proxy.replace("//", "//me:wrong@"))))
                .hasMessageContaining("through the proxy in http_proxy")
                .hasMessageNotContaining("wrong");
        assertThatThrownBy(() -> fetch(base, Map.of("http_proxy", proxy.replace("http://", "ftp://me:wrong@"))))
                .isInstanceOf(BadInputException.class)
                .hasMessageNotContaining("wrong");
        assertThat(fetch(base, Map.of("http_proxy", proxy.replace("http://", "me:s%40cret@"))))
                .hasContent("proxy");
    }

    @ParameterizedTest
    @CsvSource({
        "rcv1.t, /binary/rcv1_test.binary.bz2",
        "news20.t, /multiclass/news20.t.bz2",
        "news20.binary, /binary/news20.binary.bz2"
    })
    void theTextSetsHaveTheirPaths(String name, String path) throws IOException {
        String base = serve(exchange -> text(exchange.getRequestURI().getPath()).to(exchange));
        assertThat(new Download(base, cache, 10, new Proxies(Map.of()))
                        .fetch(Catalogue.named(name), (bytes, all) -> {}))
                .hasContent(path);
    }

    private Path fetch(String base, Map<String, String> environment) {
        return new Download(base, cache, 10, new Proxies(environment))
                .fetch(Catalogue.named("a9a"), (bytes, all) -> {});
    }

    private static Answer text(String body) {
        return exchange -> {
            exchange.sendResponseHeaders(200, body.length());
            exchange.getResponseBody().write(body.getBytes(StandardCharsets.UTF_8));
        };
    }

    private static Answer redirect(int status, String location) {
        return exchange -> {
            exchange.getResponseHeaders().add("Location", location);
            exchange.sendResponseHeaders(status, -1);
        };
    }

    private String serve(Answer answer) throws IOException {
        return "http" + start(HttpServer.create(LOOPBACK, 0), answer);
    }

    private String serve(SSLContext tls, Answer answer) throws IOException {
        HttpsServer server = HttpsServer.create(LOOPBACK, 0);
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        return "https" + start(server, answer);
    }

    private String start(HttpServer server, Answer answer) {
        servers.add(server);
        server.createContext("/", exchange -> {
            try (exchange) {
                answer.to(exchange);
            }
        });
        server.start();
        return "://127.0.0.1:" + server.getAddress().getPort() + "/";
    }

    private static SSLContext selfSigned(Path file) throws Exception {
        List<String> keytool = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString()));
        keytool.addAll(
                List.of("-genkeypair -keyalg EC -dname CN=test -ext san=ip:127.0.0.1 -storepass testing -keystore"
                        .split(" ", -1)));
        keytool.add(file.toString());
        assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
        KeyStore store = KeyStore.getInstance(file.toFile(), "testing".toCharArray());
        KeyManagerFactory own = KeyManagerFactory.getInstance("PKIX");
        own.init(store, "testing".toCharArray());
        TrustManagerFactory trusted = TrustManagerFactory.getInstance("PKIX");
        trusted.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(own.getKeyManagers(), trusted.getTrustManagers(), null);
        return context;
    }
}
