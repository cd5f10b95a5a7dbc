package dev.surestep.sources.internal;

import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.output.TypedFormat;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;

/** Writes a table as Parquet. Every column may have gaps. */
public final class ParquetOutput implements TypedFormat {
    private static final long ROW_GROUP_BYTES = 16 << 20;
    private static final int DECIMAL_DIGITS = 38;

    @Override
    public void write(List<String> names, List<CellType> types, Iterable<String[]> rows, OutputStream out)
            throws IOException {
        int[] scales = new int[names.size()];
        for (String[] row : types.contains(CellType.DECIMAL) ? rows : List.<String[]>of()) {
            Arrays.setAll(
                    scales,
                    j -> types.get(j) != CellType.DECIMAL || row[j].isEmpty()
                            ? scales[j]
                            : Math.max(scales[j], decimal(row[j]).scale()));
        }
        MessageType schema = new MessageType(
                "predictions",
                IntStream.range(0, names.size())
                        .mapToObj(j -> (Type) type(types.get(j), scales[j]).named(names.get(j)))
                        .toList());
        try (ParquetWriter<Group> writer = ExampleParquetWriter.builder(new StreamFile(out))
                .withConf(new PlainParquetConfiguration())
                .withType(schema)
                .withCodecFactory(new Codecs())
                .withCompressionCodec(CompressionCodecName.SNAPPY)
                .withRowGroupSize(ROW_GROUP_BYTES)
                .build()) {
            for (String[] row : rows) {
                Group group = new SimpleGroup(schema);
                for (int j = 0; j < row.length; j++) {
                    if (types.get(j) == CellType.STRING ? !row[j].isEmpty() : !Missing.isLabel(row[j])) {
                        add(group, j, types.get(j), scales[j], row[j]);
                    }
                }
                writer.write(group);
            }
        }
    }

    private static Types.PrimitiveBuilder<PrimitiveType> type(CellType type, int scale) {
        return switch (type) {
            case INT -> Types.optional(PrimitiveTypeName.INT32);
            case LONG -> Types.optional(PrimitiveTypeName.INT64);
            case FLOAT -> Types.optional(PrimitiveTypeName.FLOAT);
            case DOUBLE -> Types.optional(PrimitiveTypeName.DOUBLE);
            case BOOLEAN -> Types.optional(PrimitiveTypeName.BOOLEAN);
            case DECIMAL ->
                Types.optional(PrimitiveTypeName.BINARY)
                        .as(LogicalTypeAnnotation.decimalType(scale, Math.max(scale, DECIMAL_DIGITS)));
            case DATE -> Types.optional(PrimitiveTypeName.INT32).as(LogicalTypeAnnotation.dateType());
            case TIMESTAMP, INSTANT ->
                Types.optional(PrimitiveTypeName.INT64)
                        .as(LogicalTypeAnnotation.timestampType(
                                type == CellType.INSTANT, LogicalTypeAnnotation.TimeUnit.MICROS));
            case NONE, STRING -> Types.optional(PrimitiveTypeName.BINARY).as(LogicalTypeAnnotation.stringType());
        };
    }

    private static void add(Group row, int column, CellType type, int scale, String cell) {
        switch (type) {
            case INT -> row.add(column, Integer.parseInt(cell));
            case LONG -> row.add(column, decimal(cell).longValue());
            case FLOAT -> row.add(column, Float.parseFloat(cell));
            case DOUBLE -> row.add(column, Double.parseDouble(cell.replace(',', '.')));
            case BOOLEAN -> row.add(column, Boolean.parseBoolean(cell));
            case DECIMAL ->
                row.add(
                        column,
                        Binary.fromConstantByteArray(decimal(cell)
                                .setScale(scale, RoundingMode.UNNECESSARY)
                                .unscaledValue()
                                .toByteArray()));
            case DATE -> row.add(column, (int) LocalDate.parse(cell).toEpochDay());
            case TIMESTAMP -> row.add(column, micros(LocalDateTime.parse(cell).toInstant(ZoneOffset.UTC)));
            case INSTANT -> row.add(column, micros(OffsetDateTime.parse(cell).toInstant()));
            default -> row.add(column, cell);
        }
    }

    /** An exact number is spelt with its table's decimal mark. */
    private static BigDecimal decimal(String cell) {
        return new BigDecimal(cell.replace(',', '.'));
    }

    private static long micros(Instant moment) {
        return moment.getEpochSecond() * 1_000_000 + moment.get(ChronoField.MICRO_OF_SECOND);
    }

    /** A stream that its caller closes. */
    private record StreamFile(OutputStream out) implements OutputFile {
        @Override
        public PositionOutputStream create(long blockSize) {
            return new PositionOutputStream() {
                private long position;

                @Override
                public long getPos() {
                    return position;
                }

                @Override
                public void write(int one) throws IOException {
                    out.write(one);
                    position++;
                }

                @Override
                public void write(byte[] bytes, int from, int count) throws IOException {
                    out.write(bytes, from, count);
                    position += count;
                }
            };
        }

        @Override
        public PositionOutputStream createOrOverwrite(long blockSize) {
            return create(blockSize);
        }

        @Override
        public boolean supportsBlockSize() {
            return false;
        }

        @Override
        public long defaultBlockSize() {
            return 0;
        }
    }
}
