package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.fetch.Catalogue;
import dev.surestep.models.internal.fetch.Download;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;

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

    private static Path fetch(String name, String base, Path cache) {
        return new Download(base, cache, Download.STANDARD_TIMEOUT_SECONDS)
                .fetch(Catalogue.named(name), (bytes, total) -> {});
    }
}
