package dev.surestep.models.internal.features;

import dev.surestep.core.internal.Archive;
import dev.surestep.models.ColumnType;
import dev.surestep.models.DateOrder;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.Carryover;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Language;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Variable;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A column of dates or times: a trend, and indicators of the months, weekdays and hours that training saw.
 *
 * @param name the column's name
 * @param style how training read the dates
 * @param earliest the second at which the trend is 0
 * @param span the seconds until the trend is 1
 * @param fill the trend of a missing date; NaN if one is refused
 * @param marksGaps whether a last feature tells that the date was missing
 * @param indicators a bit for each indicator: from bit 0 on, the 12 months, the 7 weekdays from Monday, and the 24 hours
 */
record DateField(
        String name, DateStyle style, double earliest, double span, double fill, boolean marksGaps, long indicators)
        implements Field {
    static final int INDICATORS = 12 + 7 + 24;

    /** The calendar's cycles, each with its range of bits. */
    private enum Cycle {
        MONTH(0, 12),
        WEEKDAY(12, 7),
        HOUR(19, 24);

        final int firstBit;
        final long mask;

        Cycle(int firstBit, int length) {
            this.firstBit = firstBit;
            mask = ((1L << length) - 1) << firstBit;
        }

        String spell(int bit) {
            return switch (this) {
                case MONTH -> Integer.toString(bit + 1);
                case WEEKDAY -> DayOfWeek.of(bit - firstBit + 1).name().toLowerCase(Locale.ROOT);
                case HOUR -> Integer.toString(bit - firstBit);
            };
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Returns a cell's seconds, or {@link DateText#NONE} if it is missing. */
    static long parse(String cell, DateStyle style) {
        DateOrder order = style.order();
        if (Missing.isValue(cell) || cell.startsWith("0000-00-00")) {
            return DateText.NONE;
        }
        DateText date = DateText.inAnySpelling(cell, style);
        long seconds = date.seconds(order == null ? DateOrder.DAY_FIRST : order);
        if (order == null && date.needsOrder()) {
            long other = date.seconds(DateOrder.MONTH_FIRST);
            if (seconds != DateText.NONE && other != DateText.NONE && seconds != other) {
                throw new CellFault(Faults.quote(cell) + " may have the day or the month first; say which with "
                        + Hint.DAY_FIRST + " or " + Hint.MONTH_FIRST);
            }
            seconds = Math.max(seconds, other);
        }
        if (seconds == DateText.NONE) {
            throw new CellFault(Faults.quote(cell) + " is not a date"
                    + (order != null && date.isValid()
                            ? " with the " + spell(order) + ", as the others are; " + Hint.DATE_ORDER
                                    + " sets another order"
                            : ""));
        }
        return seconds;
    }

    /** Learns from a column of texts, or returns null if it has fewer than two different dates. */
    static @Nullable DateField learn(Sheet sheet, Cells cells, DateStyle style) {
        int[] counts = cells.counts();
        DoubleSummaryStatistics range = new DoubleSummaryStatistics();
        double sum = 0;
        long present = 0;
        long seen = 0;
        int daysOfMonth = 0;
        for (int code = 0; code < counts.length; code++) {
            long seconds = DateText.NONE;
            try {
                seconds = counts[code] == 0 ? seconds : parse(cells.text(code), style);
            } catch (CellFault fault) {
                throw sheet.refusal(
                        cells,
                        code,
                        new CellFault(fault.getMessage() + ". If the column holds categories, name it with "
                                + Hint.TEXT_COLUMNS));
            }
            if (seconds != DateText.NONE) {
                range.accept((double) seconds);
                sum += (double) seconds * counts[code];
                present += counts[code];
                seen |= bits(seconds);
                daysOfMonth |= 1
                        << LocalDate.ofEpochDay(Math.floorDiv(seconds, DateText.DAY))
                                .getDayOfMonth();
            }
        }
        double span = range.getMax() - range.getMin();
        if (!(span > 0)) {
            return null;
        }
        for (Cycle cycle : Cycle.values()) {
            // The weekday on which a month or a year begins is an accident.
            boolean varies = Long.bitCount(seen & cycle.mask) > 1
                    && (cycle != Cycle.WEEKDAY || Integer.bitCount(daysOfMonth) > 1);
            seen &= varies ? -1 : ~cycle.mask;
        }
        double fill = sheet.fillsGaps() ? (sum / (double) present - range.getMin()) / span : Double.NaN;
        return new DateField(cells.name(), style, range.getMin(), span, fill, present < cells.rows(), seen);
    }

    private static long bits(long seconds) {
        LocalDate date = LocalDate.ofEpochDay(Math.floorDiv(seconds, DateText.DAY));
        return 1L << (date.getMonthValue() - 1)
                | 1L << (Cycle.WEEKDAY.firstBit + date.getDayOfWeek().getValue() - 1)
                | 1L << (Cycle.HOUR.firstBit + Math.floorMod(seconds, DateText.DAY) / 3600);
    }

    private static String spell(DateOrder order) {
        return NameIndex.fold(order.name());
    }

    /** A date further from the training range than that is long has a trend that nothing supports. */
    @Override
    public boolean isUnseen(String cell, NumberStyle numbers) {
        long seconds = parse(cell, style);
        return seconds != DateText.NONE && Math.abs(((double) seconds - earliest) / span - 0.5) > 1.5;
    }

    DateField withStyle(DateStyle other) {
        return new DateField(name, other, earliest, span, fill, marksGaps, indicators);
    }

    @Override
    public ColumnType type() {
        return ColumnType.DATE;
    }

    @Override
    public int width() {
        return 1 + Long.bitCount(indicators) + (marksGaps ? 1 : 0);
    }

    @Override
    public List<String> names() {
        List<String> names = new ArrayList<>(List.of(name + ":trend"));
        for (Cycle cycle : Cycle.values()) {
            for (long left = indicators & cycle.mask; left != 0; left &= left - 1) {
                names.add(name + ":" + cycle + "=" + cycle.spell(Long.numberOfTrailingZeros(left)));
            }
        }
        if (marksGaps) {
            names.add(name + ":missing");
        }
        return names;
    }

    @Override
    public String detail() {
        String parts = Arrays.stream(Cycle.values())
                .filter(cycle -> (indicators & cycle.mask) != 0)
                .map(cycle -> ", " + cycle)
                .collect(Collectors.joining("", "trend", ""));
        return parts + (style.order() == null ? "" : "; " + spell(style.order())) + (marksGaps ? "; gaps filled" : "");
    }

    @Override
    public void encode(String cell, NumberStyle numbers, int first, FeatureValues values) {
        long seconds = parse(cell, style);
        if (seconds == DateText.NONE) {
            if (Double.isNaN(fill)) {
                throw NumberField.refusalOfGap(cell);
            }
            values.add(first, fill);
            values.add(first + width() - 1, marksGaps ? 1 : 0);
            return;
        }
        values.add(first, ((double) seconds - earliest) / span);
        for (long left = bits(seconds) & indicators; left != 0; left &= left - 1) {
            values.add(first + 1 + Long.bitCount(indicators & (Long.lowestOneBit(left) - 1)), 1);
        }
    }

    @Override
    public void express(Field earlier, Carryover carryover) {
        if (!(earlier instanceof DateField old)) {
            return;
        }
        double stretch = span / old.span;
        double shift = (earliest - old.earliest) / old.span;
        Field.super.express(old, (from, to, factor) -> carryover.add(from, to, from == 0 ? stretch : factor));
        carryover.add(0, Carryover.CONSTANT, shift);
        if (marksGaps && !Double.isNaN(old.fill + fill)) {
            carryover.add(0, width() - 1, old.fill - (shift + stretch * fill));
        }
    }

    @Override
    public List<Variable> variables(int first) {
        List<Variable> variables = new ArrayList<>(
                List.of(Variable.number(name + ":trend", name, first, marksGaps ? first + width() - 1 : -1)));
        int next = first + 1;
        for (Cycle cycle : Cycle.values()) {
            int count = Long.bitCount(indicators & cycle.mask);
            if (count > 0) {
                variables.add(new Variable(name + ":" + cycle, name, Variable.Kind.ORDINAL, next, count, -1));
            }
            next += count;
        }
        return variables;
    }

    @Override
    public String spell(double trend) {
        LocalDateTime time = LocalDateTime.ofEpochSecond(Math.round(earliest + trend * span), 0, ZoneOffset.UTC);
        return span > 10.0 * DateText.DAY
                ? time.toLocalDate().toString()
                : earliest >= 0 && earliest + span <= DateText.DAY
                        ? time.toLocalTime().toString()
                        : time.toString().replace('T', ' ');
    }

    @Override
    public Field withGaps() {
        return new DateField(name, style, earliest, span, fill, true, indicators);
    }

    @Override
    public void save(Archive archive, int suffix) {
        archive.putNumbers("schema.dates" + suffix, earliest, span, (double) indicators);
        archive.putNumbers("schema.fill" + suffix, fill, marksGaps ? 1 : 0);
        archive.putText(
                "schema.order" + suffix,
                style.order() == null ? "" : style.order().name());
        if (style.firstYear() != null) {
            archive.putNumbers("schema.first-year" + suffix, style.firstYear());
            archive.needVersion(3);
        }
    }

    @Override
    public <V> List<Language.Value<V>> formulas(Language<V> language) {
        Language.Moment<V> moment = language.moment(name);
        List<Language.Value<V>> values = new ArrayList<>(List.of(
                NumberField.filled(language, language.scaled(moment.seconds(), earliest, span), fill, marksGaps)));
        for (Cycle cycle : Cycle.values()) {
            long seen = (indicators & cycle.mask) >> cycle.firstBit;
            int count = Long.bitCount(seen);
            if (count > 0) {
                V part = switch (cycle) {
                    case MONTH -> moment.month();
                    case WEEKDAY -> moment.weekday();
                    case HOUR -> moment.hour();
                };
                double[] places = IntStream.range(0, Long.bitCount(cycle.mask))
                        .mapToDouble(bit -> (seen >> bit & 1) == 0 ? count : Long.bitCount(seen & ((1L << bit) - 1)))
                        .toArray();
                values.add(new Language.Value<>(
                        language.unless(language.isMissing(moment.seconds()), language.entry(part, places), count),
                        null));
            }
        }
        return values;
    }
}
