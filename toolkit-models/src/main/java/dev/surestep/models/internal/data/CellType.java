package dev.surestep.models.internal.data;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the cells of a column were in their source, so that they can be written back as that. */
public enum CellType {
    /** No cell has shown a type. */
    NONE,
    INT,
    LONG,
    FLOAT,
    DECIMAL,
    DOUBLE,
    BOOLEAN,
    DATE,
    TIMESTAMP,
    INSTANT,
    STRING;

    private static final Map<Class<?>, CellType> OF_CLASS = Map.ofEntries(
            Map.entry(Byte.class, INT),
            Map.entry(Short.class, INT),
            Map.entry(Integer.class, INT),
            Map.entry(Long.class, LONG),
            Map.entry(Float.class, FLOAT),
            Map.entry(BigDecimal.class, DECIMAL),
            Map.entry(BigInteger.class, DECIMAL),
            Map.entry(Double.class, DOUBLE),
            Map.entry(Boolean.class, BOOLEAN),
            Map.entry(LocalDate.class, DATE),
            Map.entry(LocalDateTime.class, TIMESTAMP),
            Map.entry(Instant.class, INSTANT),
            Map.entry(OffsetDateTime.class, INSTANT),
            Map.entry(ZonedDateTime.class, INSTANT));

    private static final Pattern WHOLE = Pattern.compile("-?(0|[1-9]\\d{0,17})");
    private static final Pattern FRACTION =
            Pattern.compile("-?(0|[1-9]\\d*+)(\\.\\d++([eE][-+]?\\d{1,3})?|[eE][-+]\\d{1,3})");

    public static CellType of(@Nullable Object value) {
        return value == null ? NONE : OF_CLASS.getOrDefault(value.getClass(), STRING);
    }

    /** Returns the type of a cell of text. A code with zeros in front stays text. */
    public static CellType ofText(String cell) {
        return Missing.isLabel(cell)
                ? NONE
                : WHOLE.matcher(cell).matches() ? LONG : FRACTION.matcher(cell).matches() ? DOUBLE : STRING;
    }

    /** Returns the type that holds the cells of both. */
    public CellType and(CellType other) {
        if (this == other || other == NONE) {
            return this;
        }
        if (this == NONE) {
            return other;
        }
        Set<CellType> both = EnumSet.of(this, other);
        if (EnumSet.of(INT, LONG, DECIMAL).containsAll(both)) {
            return both.contains(DECIMAL) ? DECIMAL : LONG;
        }
        return EnumSet.range(INT, DOUBLE).containsAll(both) ? DOUBLE : STRING;
    }
}
