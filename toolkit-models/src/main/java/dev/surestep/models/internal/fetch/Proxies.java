package dev.surestep.models.internal.fetch;

import dev.surestep.core.BadInputException;
import java.io.IOException;
import java.net.Authenticator;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The proxies that {@code http_proxy}, {@code https_proxy}, {@code all_proxy} and {@code no_proxy} name, in lower or
 * upper case. Java reads none of them. Where they are silent, its own proxy properties apply.
 */
public final class Proxies {
    private final Map<String, String> environment;

    public Proxies(Map<String, String> environment) {
        this.environment = environment;
    }

    HttpURLConnection open(URI address) throws IOException {
        String variable = variableFor(address);
        if (variable == null) {
            return (HttpURLConnection) address.toURL().openConnection();
        }
        URI proxy = parse(variable);
        boolean socks = proxy.getScheme().startsWith("socks");
        InetSocketAddress place =
                new InetSocketAddress(proxy.getHost(), proxy.getPort() >= 0 ? proxy.getPort() : socks ? 1080 : 80);
        HttpURLConnection connection = (HttpURLConnection)
                address.toURL().openConnection(new Proxy(socks ? Proxy.Type.SOCKS : Proxy.Type.HTTP, place));
        if (proxy.getUserInfo() != null) {
            connection.setAuthenticator(new Login(proxy.getUserInfo()));
        }
        return connection;
    }

    /** Returns words for a message. They leave out the variable's value, which may hold a password. */
    String describe(URI address) {
        String variable = variableFor(address);
        return variable == null ? "" : " through the proxy in " + variable;
    }

    private @Nullable String variableFor(URI address) {
        String exceptions = firstSet("no_proxy");
        boolean excepted = exceptions != null
                && Stream.of(value(exceptions).split("[,\\s]+", -1)).anyMatch(entry -> covers(entry, address));
        return excepted ? null : firstSet(address.getScheme() + "_proxy", "all_proxy");
    }

    /** An entry is *, or a host or a domain, perhaps with a port. */
    private static boolean covers(String entry, URI address) {
        String host = "." + address.getHost().replaceAll("[\\[\\]]", "").toLowerCase(Locale.ROOT);
        int port =
                address.getPort() >= 0 ? address.getPort() : address.getScheme().equals("https") ? 443 : 80;
        String end = "." + entry.replaceAll("^\\*?\\.|[\\[\\]]", "").toLowerCase(Locale.ROOT);
        return entry.equals("*") || host.endsWith(end) || (host + ":" + port).endsWith(end);
    }

    private @Nullable String firstSet(String... names) {
        return Stream.of(names)
                .flatMap(name -> Stream.of(name, name.toUpperCase(Locale.ROOT)))
                .filter(name -> !value(name).isEmpty())
                .findFirst()
                .orElse(null);
    }

    private String value(String variable) {
        return environment.getOrDefault(variable, "").strip();
    }

    private URI parse(String variable) {
        String value = value(variable);
        try {
            URI proxy = new URI(value.contains("://") ? value : "http://" + value);
            if (proxy.getHost() != null
                    && proxy.getPort() <= 0xFFFF
                    && String.valueOf(proxy.getScheme()).matches("http|socks5?h?")) {
                return proxy;
            }
        } catch (URISyntaxException unreadable) {
            // Its message would repeat the value.
        }
        throw new BadInputException(variable + " must be like http://host:port or socks5://host:port");
    }

    /** Answers the proxy alone, never the server behind it. */
    private static final class Login extends Authenticator {
        private final String[] parts;

        Login(String userAndPassword) {
            parts = userAndPassword.split(":", 2);
        }

        @Override
        protected @Nullable PasswordAuthentication getPasswordAuthentication() {
            return getRequestorType() == RequestorType.PROXY
                    ? new PasswordAuthentication(parts[0], (parts.length > 1 ? parts[1] : "").toCharArray())
                    : null;
        }
    }
}
