package dev.surestep.sources.internal;

import dev.surestep.models.internal.read.table.ValueBatch;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveStringifier;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/** Turns what Parquet stores into Java's values, by each column's logical type. */
final class ParquetValues {
    private static final long JULIAN_1970 = 2_440_588;

    private ParquetValues() {}

    static boolean isFlat(Type field) {
        return field.isPrimitive() && !field.isRepetition(Type.Repetition.REPEATED);
    }

    /** Takes the description that pandas leaves in a file, which alone has the time zone of a column. */
    static Function<ColumnReader, Object> decoder(Type field, String pandas) {
        if (!isFlat(field)) {
            return reader -> ValueBatch.NESTED;
        }
        PrimitiveTypeName stored = field.asPrimitiveType().getPrimitiveTypeName();
        ToLongFunction<ColumnReader> whole =
                stored == PrimitiveTypeName.INT32 ? ColumnReader::getInteger : ColumnReader::getLong;
        LogicalTypeAnnotation logical = field.getLogicalTypeAnnotation();
        if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
            return stored == PrimitiveTypeName.INT32 || stored == PrimitiveTypeName.INT64
                    ? reader -> BigDecimal.valueOf(whole.applyAsLong(reader), decimal.getScale())
                    : reader -> new BigDecimal(new BigInteger(reader.getBinary().getBytes()), decimal.getScale());
        } else if (logical instanceof TimestampLogicalTypeAnnotation stamp) {
            Function<Instant, Object> clock = stamp.isAdjustedToUTC()
                    ? zoned(field.getName(), pandas)
                    : moment -> LocalDateTime.ofInstant(moment, ZoneOffset.UTC);
            return reader -> clock.apply(Instant.EPOCH.plus(
                    reader.getLong(), ChronoUnit.valueOf(stamp.getUnit().name())));
        } else if (logical instanceof TimeLogicalTypeAnnotation time) {
            return reader -> LocalTime.MIDNIGHT.plus(
                    whole.applyAsLong(reader), ChronoUnit.valueOf(time.getUnit().name()));
        } else if (logical instanceof DateLogicalTypeAnnotation) {
            return reader -> LocalDate.ofEpochDay(reader.getInteger());
        } else if (logical instanceof IntLogicalTypeAnnotation integer && !integer.isSigned()) {
            return stored == PrimitiveTypeName.INT32
                    ? reader -> Integer.toUnsignedLong(reader.getInteger())
                    : reader -> new BigInteger(Long.toUnsignedString(reader.getLong()));
        } else if (logical instanceof UUIDLogicalTypeAnnotation || logical instanceof Float16LogicalTypeAnnotation) {
            PrimitiveStringifier spelling = field.asPrimitiveType().stringifier();
            return logical instanceof UUIDLogicalTypeAnnotation
                    ? reader -> spelling.stringify(reader.getBinary())
                    : reader -> Float.valueOf(spelling.stringify(reader.getBinary()));
        }
        return plain(stored);
    }

    private static Function<ColumnReader, Object> plain(PrimitiveTypeName stored) {
        return switch (stored) {
            case BOOLEAN -> ColumnReader::getBoolean;
            case INT32 -> ColumnReader::getInteger;
            case INT64 -> ColumnReader::getLong;
            case FLOAT -> ColumnReader::getFloat;
            case DOUBLE -> ColumnReader::getDouble;
            case INT96 ->
                reader -> {
                    ByteBuffer bytes = reader.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
                    long nanos = bytes.getLong();
                    return LocalDate.ofEpochDay(bytes.getInt() - JULIAN_1970)
                            .atStartOfDay()
                            .plusNanos(nanos);
                };
            // Old writers do not mark their texts.
            case BINARY, FIXED_LEN_BYTE_ARRAY ->
                reader -> {
                    String text = reader.getBinary().toStringUsingUTF8();
                    return text.indexOf('\ufffd') < 0
                                    || reader.getDescriptor().getPrimitiveType().getLogicalTypeAnnotation() != null
                            ? text
                            : ValueBatch.NESTED;
                };
        };
    }

    private static Function<Instant, Object> zoned(String column, String pandas) {
        Matcher zone = Pattern.compile(
                        "\"field_name\": \"" + Pattern.quote(column) + "\"[^{}]*\\{\"timezone\": \"([^\"]+)\"")
                .matcher(pandas);
        try {
            ZoneId id = zone.find() ? ZoneId.of(zone.group(1)) : ZoneOffset.UTC;
            return moment -> moment.atZone(id);
        } catch (DateTimeException unknown) {
            return moment -> moment;
        }
    }
}
