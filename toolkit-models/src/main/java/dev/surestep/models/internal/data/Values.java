package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What Java's values mean as cells. Training, files and single rows all go by this, and none of it depends on the JVM's time zone. */
public final class Values {
    private static final long MOST_EXACT = 1L << 53;
    private static final List<String> TRUTHS = List.of("false", "true", "0", "1", "no", "yes", "f", "t", "n", "y");

    private Values() {}

    /** Returns a value as a {@code Double}, a {@code BigDecimal} that has more digits, or trimmed text, which is empty for a gap. */
    public static Object cell(@Nullable Object value) {
        if (value instanceof String text) {
            return Blanks.trim(text);
        }
        if (value instanceof Number number) {
            return ofNumber(number);
        }
        if (value instanceof Optional<?> optional) {
            return cell(optional.orElse(null));
        }
        if (value instanceof OptionalDouble optional) {
            return cell(optional.orElse(Double.NaN));
        }
        if (value instanceof OptionalInt optional) {
            return optional.isPresent() ? cell(optional.getAsInt()) : "";
        }
        if (value instanceof OptionalLong optional) {
            return optional.isPresent() ? cell(optional.getAsLong()) : "";
        }
        if (value instanceof ZonedDateTime moment) {
            return moment.toOffsetDateTime().toString();
        }
        if (value instanceof GregorianCalendar calendar) {
            return cell(calendar.toZonedDateTime());
        }
        // The subclasses in java.sql stand for what the clock showed, and print that.
        if (value instanceof Date date && !value.getClass().getName().startsWith("java.sql.")) {
            return date.toInstant().toString();
        }
        return value == null ? "" : Blanks.trim(value.toString());
    }

    private static Object ofNumber(Number number) {
        if (number instanceof BigDecimal
                || number instanceof BigInteger
                || (number instanceof Long whole && (whole > MOST_EXACT || whole < -MOST_EXACT))) {
            return new BigDecimal(number.toString());
        }
        double value = number instanceof Float single ? widen(single) : number.doubleValue();
        return Double.isNaN(value) ? "" : (Object) value;
    }

    /** Returns the decimal that a float is printed as, so that 0.1f is the 0.1 of a file. */
    public static double widen(float value) {
        return value == (int) value ? value : Double.parseDouble(Float.toString(value));
    }

    /** Returns a value's {@link #cell} as text. */
    public static String text(@Nullable Object value) {
        Object cell = cell(value);
        return cell instanceof Double number
                ? Text.number(number)
                : cell instanceof BigDecimal exact ? exact.toPlainString() : (String) cell;
    }

    /** Tells whether a value holds others, and so is no cell. */
    public static boolean isNested(@Nullable Object value) {
        return value instanceof Collection
                || value instanceof Map
                || value instanceof Record
                || (value != null && value.getClass().isArray());
    }

    /** Returns 1 for a way to write true, 0 for false, and otherwise −1. */
    public static int truth(String text) {
        double number = Labels.number(text);
        return number == 0 || number == 1
                ? (int) number
                : text.length() > 5 ? -1 : TRUTHS.indexOf(text.toLowerCase(Locale.ROOT)) % 2;
    }

    /** Returns a record's components by name. */
    public static Map<String, @Nullable Object> components(Record record) {
        Map<String, @Nullable Object> cells = new LinkedHashMap<>();
        try {
            for (Method accessor : ACCESSORS.get(record.getClass())) {
                cells.put(accessor.getName(), accessor.invoke(record));
            }
        } catch (IllegalAccessException e) {
            throw new BadInputException(
                    record.getClass().getName() + ": cannot read the record; make it public, or open its package", e);
        } catch (InvocationTargetException e) {
            throw new BadInputException(record.getClass().getName() + ": cannot read the record: " + e.getCause(), e);
        }
        return cells;
    }

    private static final ClassValue<List<Method>> ACCESSORS = new ClassValue<>() {
        @Override
        protected List<Method> computeValue(Class<?> type) {
            List<Method> accessors = Arrays.stream(type.getRecordComponents())
                    .map(RecordComponent::getAccessor)
                    .toList();
            accessors.forEach(Method::trySetAccessible);
            return accessors;
        }
    };
}
