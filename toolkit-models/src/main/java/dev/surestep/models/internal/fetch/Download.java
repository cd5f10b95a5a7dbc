package dev.surestep.models.internal.fetch;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Version;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * Copies one set into a cache, whole or not at all. It uses {@link HttpURLConnection} because the newer client has no
 * time-out for a body that stalls.
 *
 * @param base the address of the collection
 * @param cache the folder for the files
 * @param timeoutSeconds how long to wait for the connection, and for each further piece
 * @param proxies the way to each server
 */
public record Download(String base, Path cache, double timeoutSeconds, Proxies proxies) {
    public static final int STANDARD_TIMEOUT_SECONDS = 30;

    private static final int MOST_REDIRECTS = 10;
    private static final List<Integer> REDIRECTS = List.of(301, 302, 303, 307, 308);

    /** Follows a download. */
    @FunctionalInterface
    public interface Watcher {
        /** Takes the bytes so far and in all, which is −1 if the server does not say. */
        void received(long bytes, long total);
    }

    public Download {
        Checks.positive("the time-out", timeoutSeconds);
        if (!isWebAddress(base)) {
            throw new BadInputException("the base address must be like https://host/folder, but is '" + base + "'");
        }
    }

    private static boolean isWebAddress(String text) {
        try {
            URI uri = new URI(text);
            return List.of("http", "https").contains(String.valueOf(uri.getScheme()))
                    && hasServer(uri)
                    && uri.getQuery() == null
                    && uri.getFragment() == null;
        } catch (URISyntaxException e) {
            return false;
        }
    }

    /** Returns the set's file, and downloads it unless it is there. */
    public Path fetch(Catalogue.Entry entry, Watcher watcher) {
        Path file = entry.in(cache);
        if (Files.isRegularFile(file)) {
            return file;
        }
        try {
            Files.createDirectories(cache);
        } catch (IOException e) {
            throw new BadInputException(
                    cache + ": cannot be the cache: " + (Files.exists(cache) ? "it is a file" : SafeFiles.cause(e)), e);
        }
        SafeFiles.requireWritable(file);
        URI address = URI.create(base + (base.endsWith("/") ? "" : "/") + entry.path());
        SafeFiles.write(file, out -> {
            try {
                copy(address, out, watcher);
            } catch (IOException e) {
                throw new UncheckedIOException(
                        "cannot download " + address + " to " + file + proxies.describe(address) + ": " + cause(e)
                                + ". Nothing is saved",
                        e);
            }
        });
        return file;
    }

    private void copy(URI address, OutputStream out, Watcher watcher) throws IOException {
        HttpURLConnection connection = follow(address);
        try {
            requireData(connection);
            long total = connection.getContentLengthLong();
            long bytes = 0;
            byte[] piece = new byte[1 << 16];
            try (InputStream in = connection.getInputStream()) {
                for (int count = in.read(piece); count >= 0; count = in.read(piece)) {
                    if (Thread.currentThread().isInterrupted()) {
                        throw new IOException("interrupted");
                    }
                    out.write(piece, 0, count);
                    bytes += count;
                    watcher.received(bytes, total);
                }
            }
            if (bytes == 0 || bytes < total) {
                throw new IOException(
                        total > 0
                                ? Text.format("it broke off after %,d of %,d bytes", bytes, total)
                                : "the server sent nothing");
            }
        } finally {
            connection.disconnect();
        }
    }

    /** Follows redirects itself, since the connection would not change its scheme or follow status 308. */
    private HttpURLConnection follow(URI first) throws IOException {
        URI address = first;
        for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
            HttpURLConnection connection = proxies.open(address);
            connection.setInstanceFollowRedirects(false);
            connection.setConnectTimeout((int) Math.ceil(1000 * timeoutSeconds));
            connection.setReadTimeout(connection.getConnectTimeout());
            connection.setRequestProperty("User-Agent", "surestep/" + Version.NUMBER);
            connection.setRequestProperty("Accept", "*/*");
            int status = connection.getResponseCode();
            String location = connection.getHeaderField("Location");
            if (location == null || !REDIRECTS.contains(status)) {
                return connection;
            }
            connection.disconnect();
            address = redirected(address, location);
        }
        throw new IOException("the server redirects more than " + MOST_REDIRECTS + " times");
    }

    private static URI redirected(URI from, String location) throws IOException {
        URI to;
        try {
            to = from.resolve(new URI(location));
        } catch (URISyntaxException e) {
            throw new IOException("the server redirects to '" + location + "', which is no address", e);
        }
        boolean asSafe = "https".equals(to.getScheme()) || from.getScheme().equals(to.getScheme());
        if (!asSafe || !hasServer(to)) {
            throw new IOException("the server redirects to " + to + ", which is not an https address");
        }
        return to;
    }

    private static boolean hasServer(URI address) {
        return address.getHost() != null && address.getPort() <= 0xFFFF;
    }

    private static void requireData(HttpURLConnection connection) throws IOException {
        int status = connection.getResponseCode();
        if (status != HttpURLConnection.HTTP_OK) {
            String moved = connection.getHeaderField("Location");
            throw new IOException(
                    "the server answered with status " + status + (moved == null ? "" : ", and points to " + moved));
        }
        if (String.valueOf(connection.getContentType()).toLowerCase(Locale.ROOT).startsWith("text/html")) {
            throw new IOException("the server sent a web page instead of data");
        }
        if (connection.getContentLengthLong() < 0
                && !"chunked".equalsIgnoreCase(connection.getHeaderField("Transfer-Encoding"))) {
            throw new IOException("the server gives no length, so a file cut short would look whole");
        }
    }

    private String cause(IOException fault) {
        if (fault instanceof SocketTimeoutException) {
            return "nothing arrived for " + Text.number(timeoutSeconds) + " seconds";
        }
        return fault instanceof UnknownHostException
                ? "the host is unknown; check the network"
                : SafeFiles.cause(fault);
    }
}
