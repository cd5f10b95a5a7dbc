package dev.surestep.models.internal.features;

import dev.surestep.models.DateOrder;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.NameIndex;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.BitSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a column of dates leaves unsaid.
 *
 * @param order how to read 01/02/2024; null if that is not known
 * @param firstYear the first of the hundred years that two digits stand for; null for 1969, as in POSIX
 * @param isEarly whether the P of P.M. passes for a time zone, as in release 1.1
 */
public record DateStyle(@Nullable DateOrder order, @Nullable Integer firstYear, boolean isEarly) {
    public DateStyle(@Nullable DateOrder order, @Nullable Integer firstYear) {
        this(order, firstYear, false);
    }

    public static final DateStyle UNKNOWN = new DateStyle(null, null);

    static final int POSIX_YEAR = 1969;

    /** This many distinct cells show how a column writes its dates. */
    private static final int SAMPLE = 1000;

    /** Dates of other things than birth may lie this many years ahead. */
    private static final int AHEAD = 15;

    private static final Set<String> BIRTH_WORDS = Set.of("birth", "birthday", "birthdate", "born", "dob");

    /** Returns this style, completed by another. */
    DateStyle or(DateStyle other) {
        return new DateStyle(
                order != null ? order : other.order, firstYear != null ? firstYear : other.firstYear, other.isEarly);
    }

    int yearOf(int twoDigits) {
        int first = firstYear == null ? POSIX_YEAR : firstYear;
        return first + Math.floorMod(twoDigits - first, 100);
    }

    /** Completes this by the order that the first telling date of a column shows. */
    DateStyle withOrderOf(Cells cells) {
        boolean needed = false;
        for (int code = 0; order == null && code < cells.codes() && (needed || code < SAMPLE); code++) {
            DateText date = DateText.inAnySpelling(cells.text(code), this);
            needed |= date.needsOrder();
            boolean dayFirst = date.seconds(DateOrder.DAY_FIRST) != DateText.NONE;
            if (dayFirst != (date.seconds(DateOrder.MONTH_FIRST) != DateText.NONE)) {
                return new DateStyle(dayFirst ? DateOrder.DAY_FIRST : DateOrder.MONTH_FIRST, firstYear, isEarly);
            }
        }
        return this;
    }

    /** Completes this by the hundred years around a column's years of two digits, which must not end far in the future. */
    DateStyle withYearsOf(Cells cells) {
        BitSet seen = new BitSet();
        for (int code = 0; firstYear == null && code < cells.codes() && (!seen.isEmpty() || code < SAMPLE); code++) {
            int year = DateText.inAnySpelling(cells.text(code), this)
                    .shortYear(order == null ? DateOrder.DAY_FIRST : order);
            if (year >= 0) {
                seen.set(year);
            }
        }
        if (seen.isEmpty()) {
            return this;
        }
        int now = LocalDate.now(ZoneOffset.UTC).getYear();
        int limit = NameIndex.words(cells.name()).stream().anyMatch(BIRTH_WORDS::contains) ? now : now + AHEAD;
        // The years end where the widest gap begins, among those that are not too far ahead.
        int last = now;
        int widest = 1;
        for (int year = limit; year > limit - 100; year--) {
            int next = seen.nextSetBit(year % 100 + 1);
            int gap = (next < 0 ? seen.nextSetBit(0) + 100 : next) - year % 100;
            if (seen.get(year % 100) && gap > widest && year + gap >= now - AHEAD) {
                last = year;
                widest = gap;
            }
        }
        return new DateStyle(order, last + (widest + 1) / 2 - 100);
    }
}
