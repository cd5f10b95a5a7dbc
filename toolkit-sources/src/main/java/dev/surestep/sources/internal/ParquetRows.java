package dev.surestep.sources.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.table.ValueBatch;
import dev.surestep.models.internal.read.table.ValueRows;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.ColumnReadStore;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.DummyRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file, a row group at a time, and of each only the columns that are wanted. */
final class ParquetRows implements ValueRows {
    private final String source;
    private final ParquetFileReader file;
    private final List<Type> fields;
    private final List<Function<ColumnReader, Object>> decoders;
    private final @Nullable ColumnReader[] readers;
    private final BitSet wanted = new BitSet();
    private long count;
    private long leftInGroup;

    private ParquetRows(Input input) throws IOException {
        source = input.name;
        FileChannel channel = input.channel();
        file = ParquetFileReader.open(
                new ChannelFile(channel),
                ParquetReadOptions.builder(new PlainParquetConfiguration())
                        .withCodecFactory(new Codecs())
                        .usePageChecksumVerification()
                        .build());
        // Pandas stores the rows' numbers under these names.
        fields = file.getFileMetaData().getSchema().getFields().stream()
                .filter(field -> !field.getName().matches("__index_level_\\d+__"))
                .toList();
        String pandas = file.getFileMetaData().getKeyValueMetaData().getOrDefault("pandas", "");
        decoders = fields.stream()
                .map(field -> ParquetValues.decoder(field, pandas))
                .toList();
        readers = new ColumnReader[fields.size()];
        wanted.set(0, fields.size());
        Limits.requireExpansion(
                source,
                channel.size(),
                Math.max(
                        file.getRecordCount(),
                        file.getRowGroups().stream()
                                .mapToLong(BlockMetaData::getTotalByteSize)
                                .sum()));
    }

    static ParquetRows open(Input input) {
        try {
            return new ParquetRows(input);
        } catch (IOException | RuntimeException e) {
            throw damaged(input.name, e);
        } catch (StackOverflowError e) {
            throw new BadInputException(input.name + ": its columns are nested too deeply to be read");
        }
    }

    private static RuntimeException damaged(String place, Exception fault) {
        for (Throwable cause = fault; cause != null; cause = cause.getCause()) {
            if (cause instanceof Codecs.Refusal refusal) {
                return new BadInputException(place + ": " + refusal.getMessage(), fault);
            }
        }
        if (fault instanceof BadInputException
                || fault instanceof UncheckedIOException
                || fault instanceof CancellationException) {
            return (RuntimeException) fault;
        }
        return new BadInputException(
                place + ": the Parquet file is cut short or damaged"
                        + (String.valueOf(fault.getMessage()).contains("magic number") ? ": its end is missing" : ""),
                fault);
    }

    @Override
    public String source() {
        return source;
    }

    @Override
    public List<String> names() {
        return fields.stream().map(Type::getName).toList();
    }

    @Override
    public void narrowTo(BitSet columns) {
        wanted.and(columns);
    }

    @Override
    public void fill(ValueBatch batch) {
        try {
            while (batch.room() > 0 && (leftInGroup > 0 || nextGroup())) {
                int first = batch.rows();
                int rows = (int) Math.min(leftInGroup, batch.room());
                LongStream.rangeClosed(count + 1, count + rows).forEach(batch::addRow);
                wanted.stream().forEach(column -> copy(column, batch, first, rows));
                count += rows;
                leftInGroup -= rows;
            }
        } catch (IOException | RuntimeException e) {
            throw damaged(source + ", from row " + (count + 1), e);
        }
    }

    private boolean nextGroup() throws IOException {
        MessageType schema = new MessageType(
                "rows",
                wanted.stream()
                        .mapToObj(fields::get)
                        .filter(ParquetValues::isFlat)
                        .toList());
        file.setRequestedSchema(schema);
        Arrays.fill(readers, null);
        PageReadStore pages = file.readNextRowGroup();
        if (pages == null) {
            return false;
        }
        leftInGroup = pages.getRowCount();
        ColumnReadStore store = new ColumnReadStoreImpl(
                pages,
                new DummyRecordConverter(schema).getRootConverter(),
                schema,
                file.getFileMetaData().getCreatedBy());
        wanted.stream()
                .filter(column -> ParquetValues.isFlat(fields.get(column)))
                .forEach(column -> readers[column] = store.getColumnReader(schema.getColumnDescription(
                        new String[] {fields.get(column).getName()})));
        return true;
    }

    private void copy(int column, ValueBatch batch, int first, int rows) {
        ColumnReader reader = readers[column];
        Function<ColumnReader, Object> decoder = decoders.get(column);
        for (int row = first; row < first + rows; row++) {
            if (reader == null) {
                batch.set(row, column, ValueBatch.NESTED);
            } else {
                batch.set(
                        row,
                        column,
                        reader.getCurrentDefinitionLevel()
                                        == reader.getDescriptor().getMaxDefinitionLevel()
                                ? decoder.apply(reader)
                                : null);
                reader.consume();
            }
        }
    }

    @Override
    public double progress() {
        return (double) count / file.getRecordCount();
    }

    /** A file that its input closes. */
    private record ChannelFile(FileChannel channel) implements InputFile {
        @Override
        public long getLength() throws IOException {
            return channel.size();
        }

        @Override
        public SeekableInputStream newStream() throws IOException {
            return new DelegatingSeekableInputStream(Channels.newInputStream(channel.position(0))) {
                @Override
                public long getPos() throws IOException {
                    return channel.position();
                }

                @Override
                public void seek(long position) throws IOException {
                    channel.position(position);
                }
            };
        }
    }
}
