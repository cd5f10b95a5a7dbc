package dev.surestep.models.internal.read.input;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Faults;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.util.Collections;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** A zip archive, read by its directory: an entry's own header need not give its size. Every entry's checksum is checked. */
final class Zip implements Closeable {
    private final String source;
    private final ZipFile archive;
    private final List<ZipArchiveEntry> entries;

    @SuppressWarnings("deprecation") // The version that comes with ND4J has no builder.
    Zip(String source, FileChannel channel) throws IOException {
        this.source = source;
        archive = new ZipFile(channel);
        entries = Collections.list(archive.getEntriesInPhysicalOrder());
    }

    long unpackedSize() {
        return entries.stream().mapToLong(ZipArchiveEntry::getSize).sum();
    }

    @Override
    public void close() throws IOException {
        archive.close();
    }

    boolean isWorkbook() {
        return entries.stream().anyMatch(entry -> entry.getName().matches("/?xl/workbook\\d*\\.xml"));
    }

    void check() throws IOException {
        for (ZipArchiveEntry entry : entries) {
            try (InputStream in = open(entry)) {
                in.transferTo(OutputStream.nullOutputStream());
            }
        }
    }

    long sizeOfData() {
        return data().getSize();
    }

    InputStream openData() throws IOException {
        return open(data());
    }

    private ZipArchiveEntry data() {
        List<ZipArchiveEntry> files = entries.stream()
                .filter(entry -> !Compression.isNoData(entry.getName()))
                .toList();
        if (files.isEmpty()) {
            throw Compression.noData(source);
        }
        UnreadFormats.refuseZipped(source, files.get(0).getName());
        if (files.size() > 1) {
            throw Compression.severalFiles(
                    source, files.get(0).getName(), files.get(1).getName());
        }
        return files.get(0);
    }

    private InputStream open(ZipArchiveEntry entry) throws IOException {
        if (!archive.canReadEntryData(entry)) {
            throw new BadInputException(
                    source + ": the archive is encrypted, or packed by a method that is not read; unpack it first");
        }
        return new CheckedInputStream(archive.getInputStream(entry), new CRC32()) {
            private long left = entry.getSize();

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count = super.read(bytes, offset, length);
                left -= Math.max(0, count);
                if (left < 0 || (count < 0 && (left > 0 || getChecksum().getValue() != entry.getCrc()))) {
                    throw new IOException("the checksum of " + Faults.quote(entry.getName()) + " does not match");
                }
                return count;
            }
        };
    }
}
