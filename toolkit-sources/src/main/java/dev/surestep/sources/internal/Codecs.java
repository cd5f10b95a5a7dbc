package dev.surestep.sources.internal;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyCompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** Parquet's compression in pure Java. Its own codecs need Hadoop. */
final class Codecs implements CompressionCodecFactory {
    private static final int LARGEST_PAGE = 1 << 30;

    /** Names a limit, which the library would pass off as damage. */
    static final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1;

        Refusal(String cause) {
            super(cause);
        }
    }

    /** Always Snappy, which every reader has. */
    @Override
    public BytesInputCompressor getCompressor(CompressionCodecName name) {
        SnappyCompressor snappy = new SnappyCompressor();
        return new BytesInputCompressor() {
            @Override
            public BytesInput compress(BytesInput page) throws IOException {
                byte[] plain = page.toInputStream().readAllBytes();
                byte[] packed = new byte[snappy.maxCompressedLength(plain.length)];
                return BytesInput.from(packed, 0, snappy.compress(plain, 0, plain.length, packed, 0, packed.length));
            }

            @Override
            public CompressionCodecName getCodecName() {
                return CompressionCodecName.SNAPPY;
            }

            @Override
            public void release() {}
        };
    }

    @Override
    public BytesInputDecompressor getDecompressor(CompressionCodecName name) {
        Decompressor blocks = switch (name) {
            case UNCOMPRESSED, GZIP -> null;
            case SNAPPY -> new SnappyDecompressor();
            case ZSTD -> new ZstdDecompressor();
            case LZ4_RAW -> new Lz4Decompressor();
            default ->
                throw new Refusal(
                        "it is compressed with " + name + ", but only Snappy, gzip, Zstandard and raw LZ4 are read");
        };
        return new BytesInputDecompressor() {
            @Override
            public BytesInput decompress(BytesInput page, int size) throws IOException {
                if (size > LARGEST_PAGE) {
                    throw new Refusal("a page is larger than the limit of 1 GiB");
                }
                if (name == CompressionCodecName.UNCOMPRESSED || size == 0) {
                    return page;
                }
                byte[] packed = page.toInputStream().readAllBytes();
                byte[] plain = new byte[size];
                if ((blocks == null
                                ? gunzip(packed, plain)
                                : blocks.decompress(packed, 0, packed.length, plain, 0, size))
                        != size) {
                    throw new IOException("a page has the wrong size");
                }
                return BytesInput.from(plain);
            }

            @Override
            public void decompress(ByteBuffer packed, int packedSize, ByteBuffer plain, int size) throws IOException {
                plain.put(decompress(BytesInput.from(packed.slice(packed.position(), packedSize)), size)
                        .toInputStream()
                        .readAllBytes());
            }

            @Override
            public void release() {}
        };
    }

    private static int gunzip(byte[] packed, byte[] plain) throws IOException {
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
            int count = in.readNBytes(plain, 0, plain.length);
            // Only the end has the checksum.
            return in.read() < 0 ? count : -1;
        }
    }

    @Override
    public void release() {}
}
