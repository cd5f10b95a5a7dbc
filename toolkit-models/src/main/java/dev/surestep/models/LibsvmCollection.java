package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.fetch.Catalogue;
import dev.surestep.models.internal.fetch.Download;
import dev.surestep.models.internal.fetch.Proxies;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;

/** Downloads well-known sets of the LIBSVM collection. Each set has its authors' own terms of use. */
public final class LibsvmCollection {
    private LibsvmCollection() {}

    /** Returns the names of the sets; one that ends in {@code .t} is a test part. */
    public static List<String> names() {
        return Catalogue.names();
    }

    /**
     * Like {@link #fetch(String, URI, Path)}, from the collection's site or the environment's {@code SURESTEP_DATA_URL},
     * into {@code surestep/data} in the user's cache folder.
     */
    public static Path fetch(String name) {
        return fetch(name, Catalogue.address(), Catalogue.cache());
    }

    /**
     * Returns a set's file in {@code cache}, and first downloads it from below {@code base} unless it is there.
     *
     * @throws BadInputException if the name is unknown
     * @throws UncheckedIOException if the download fails or stalls for 30 seconds; it then leaves no file
     */
    public static Path fetch(String name, URI base, Path cache) {
        return fetch(name, base.toString(), cache);
    }

    /**
     * Like {@link #fetch(String, URI, Path)}, giving up when nothing arrives for {@code timeoutSeconds}. The listener is
     * told the bytes so far and in all, which is −1 if the server does not say.
     */
    public static Path fetch(
            String name, String base, Path cache, double timeoutSeconds, BiConsumer<Long, Long> listener) {
        Catalogue.Entry entry = Catalogue.named(name);
        return new Download(base, cache, timeoutSeconds, new Proxies(System.getenv())).fetch(entry, listener::accept);
    }

    private static Path fetch(String name, String base, Path cache) {
        return fetch(name, base, cache, Download.STANDARD_TIMEOUT_SECONDS, (bytes, total) -> {});
    }

    /** Returns the address below which {@link #fetch(String)} looks. */
    public static String defaultBase() {
        return Catalogue.address();
    }

    /** Returns the folder that {@link #fetch(String)} downloads into. */
    public static Path defaultCache() {
        return Catalogue.cache();
    }

    /**
     * Describes a set without downloading it.
     *
     * @throws BadInputException if the name is unknown
     */
    public static Entry entry(String name) {
        return new Entry(Catalogue.named(name));
    }

    /** What is known of one set. */
    public static final class Entry {
        private final Catalogue.Entry entry;

        private Entry(Catalogue.Entry entry) {
            this.entry = entry;
        }

        /** Returns the number of rows. */
        public int rows() {
            return entry.rows();
        }

        /** Returns the number of features. */
        public int features() {
            return entry.features();
        }

        /** Returns its task and subject, in a few words. */
        public String description() {
            return entry.about();
        }

        /** Returns its file in a cache, which exists once it has been fetched. */
        public Path file(Path cache) {
            return entry.in(cache);
        }
    }
}
