package dev.surestep.models.internal.features;

import dev.surestep.models.DateOrder;
import dev.surestep.models.internal.data.Decimals;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The parts of a cell that spells a date, a time of day or both. The JDK's formatters need the pattern in advance and take
 * microseconds for each try, so this scans the parts and leaves only the calendar to the JDK. Time zones are passed over,
 * because the hour on the local clock is the one that tells about a row.
 */
final class DateText {
    static final int DAY = 86_400;

    /** Stands for a date that does not exist. */
    static final long NONE = Long.MIN_VALUE;

    private static final int LONGEST = 60;
    private static final String JOINTS = "-/.\u5e74\u6708\u65e5";
    private static final List<String> MONTHS =
            Arrays.stream(Month.values()).map(Month::name).toList();
    private static final List<String> WEEKDAYS =
            Arrays.stream(DayOfWeek.values()).map(DayOfWeek::name).toList();
    private static final Set<String> FILLERS = Set.of("ST", "ND", "RD", "TH", "OF", "AT");

    private final String text;
    private int at;

    /** The numbers outside the time of day, with their lengths. */
    private final long[] numbers = new long[3];

    private final int[] lengths = new int[3];
    private int count;

    /** What follows the first of them. */
    private char joint;

    private int namedMonth;
    private int secondOfDay = -1;
    private final boolean scanned;

    private final DateStyle style;

    DateText(String text, DateStyle style) {
        this.text = text;
        this.style = style;
        scanned = text.length() <= LONGEST && scan();
    }

    /** Also takes the rarer spellings, which cost more. */
    static DateText inAnySpelling(String text, DateStyle style) {
        DateText date = new DateText(text, style);
        boolean hasDate = date.scanned && date.isValid();
        if (hasDate
                || text.length() > 2 * LONGEST
                || text.chars().filter(Decimals::isDigit).count() < 5) {
            return date;
        }
        return new DateText(DateSpellings.plain(text), style);
    }

    /** Returns the year of a date that gives it in two digits, and otherwise −1. */
    int shortYear(DateOrder order) {
        int place = namedMonth > 0 ? 1 : order == DateOrder.YEAR_FIRST && lengths[2] <= 2 ? 0 : 2;
        return count == (namedMonth > 0 ? 2 : 3) && lengths[0] != 4 && lengths[place] == 2 && seconds(order) != NONE
                ? (int) numbers[place]
                : -1;
    }

    /** Tells whether this is a date or time under some order. */
    boolean isValid() {
        return seconds(DateOrder.DAY_FIRST) != NONE || seconds(DateOrder.MONTH_FIRST) != NONE;
    }

    /** Tells whether the order of day and month matters, as in 01/02/2024. */
    boolean needsOrder() {
        return scanned && namedMonth == 0 && count == 3 && lengths[0] <= 2;
    }

    /** Returns the seconds since 1970 began on the local clock, or {@link #NONE}. A time alone falls on that first day. */
    long seconds(DateOrder order) {
        if (!scanned) {
            return NONE;
        }
        if (count == 1 && namedMonth == 0 && lengths[0] > 8) {
            // Unix time, in seconds or milliseconds.
            return lengths[0] <= 10 ? numbers[0] : lengths[0] == 12 || lengths[0] == 13 ? numbers[0] / 1000 : NONE;
        }
        long day = namedMonth > 0 ? dayWithNamedMonth() : dayOfNumbers(order);
        return day == NONE ? NONE : day * DAY + Math.max(0, secondOfDay);
    }

    private long dayWithNamedMonth() {
        if (count == 1) {
            return lengths[0] == 4 ? day(year(0), namedMonth, 1) : NONE;
        }
        int yearAt = lengths[0] == 4 ? 0 : 1;
        return count == 2 ? day(year(yearAt), namedMonth, numbers[1 - yearAt]) : NONE;
    }

    private long dayOfNumbers(DateOrder order) {
        if (count == 0) {
            return secondOfDay < 0 ? NONE : 0;
        } else if (count == 1) {
            return lengths[0] == 8 ? day(numbers[0] / 10_000, numbers[0] / 100 % 100, numbers[0] % 100) : NONE;
        } else if (JOINTS.indexOf(joint) < 0) {
            return NONE;
        } else if (count == 2) {
            int yearAt = lengths[0] == 4 ? 0 : 1;
            boolean month = joint != '.' && lengths[yearAt] == 4 && lengths[1 - yearAt] == 2;
            return month ? day(year(yearAt), numbers[1 - yearAt], 1) : NONE;
        } else if (lengths[0] == 4 || (order == DateOrder.YEAR_FIRST && lengths[2] <= 2)) {
            return day(year(0), numbers[1], numbers[2]);
        } else if (joint == '.' && lengths[0] + lengths[1] + lengths[2] < 6) {
            // A version, such as 1.2.10.
            return NONE;
        }
        return order == DateOrder.MONTH_FIRST
                ? day(year(2), numbers[0], numbers[1])
                : day(year(2), numbers[1], numbers[0]);
    }

    private long year(int place) {
        return lengths[place] == 4 ? numbers[place] : lengths[place] == 2 ? style.yearOf((int) numbers[place]) : 0;
    }

    private static long day(long year, long month, long day) {
        boolean exists = year >= 1000
                && month >= 1
                && month <= 12
                && day >= 1
                && day <= Month.of((int) month).length(Year.isLeap(year));
        return exists ? LocalDate.of((int) year, (int) month, (int) day).toEpochDay() : NONE;
    }

    private boolean scan() {
        while (at < text.length()) {
            char next = text.charAt(at);
            if (Decimals.isDigit(next)) {
                if (!scanNumber()) {
                    return false;
                }
            } else if (isLetter(next)) {
                if (!scanWord()) {
                    return false;
                }
            } else if (secondOfDay >= 0 && count + Integer.signum(namedMonth) > 1 && (next == '+' || next == '-')) {
                do {
                    at++;
                } while (Decimals.isDigit(peek()) || peek() == ':');
            } else if (at > 0 && (next == ',' || Character.isSpaceChar(next) || JOINTS.indexOf(next) >= 0)) {
                at++;
            } else {
                return false;
            }
        }
        return true;
    }

    private boolean scanNumber() {
        int from = at;
        long number = digits();
        if (peek() == ':') {
            return secondOfDay < 0 && at - from <= 2 && scanTime(number);
        }
        if (count == 1 && lengths[0] == 8 && at - from == 6) {
            return setTime(number / 10_000, number / 100 % 100, number % 100);
        }
        if (count == numbers.length) {
            return false;
        }
        joint = count == 0 ? peek() : joint;
        numbers[count] = number;
        lengths[count++] = at - from;
        return true;
    }

    private boolean scanTime(long hour) {
        int from = ++at;
        long minute = digits();
        boolean twoDigits = at - from == 2;
        long second = 0;
        if (peek() == ':') {
            at++;
            second = digits();
            if (peek() == '.' || peek() == ',') {
                at++;
                digits();
            }
        }
        return twoDigits && setTime(hour, minute, second);
    }

    private boolean setTime(long hour, long minute, long second) {
        secondOfDay = (int) (3600 * hour + 60 * minute + Math.min(59, second));
        return minute < 60 && second >= 0 && second <= 60 && secondOfDay <= DAY;
    }

    private boolean scanWord() {
        int from = at;
        while (isLetter(peek())) {
            at++;
        }
        if (at == from + 1 && from > 0 && text.charAt(from) == 'T') {
            return true;
        }
        String spelt = text.substring(from, at);
        String word = spelt.toUpperCase(Locale.ROOT);
        if (!style.isEarly() && secondOfDay >= 0 && (word.equals("A") || word.equals("P"))) {
            // The rest of P.M. or p. m.
            while (at < text.length() && (peek() == '.' || Character.isSpaceChar(peek()))) {
                at++;
            }
            at += (peek() | ' ') == 'm' && !text.regionMatches(true, at, "ma", 0, 2) ? 1 : 0;
            word += "M";
        }
        if (word.equals("AM") || word.equals("PM")) {
            boolean onDial = secondOfDay >= 0 && secondOfDay < 13 * 3600;
            secondOfDay = secondOfDay % (DAY / 2) + (word.equals("PM") ? DAY / 2 : 0);
            return onDial;
        }
        if (from > 0 && FILLERS.contains(word)) {
            return true;
        }
        if (namedMonth == 0 && find(MONTHS, word) >= 0) {
            namedMonth = find(MONTHS, word) + 1;
            return true;
        }
        boolean zone = secondOfDay >= 0 && word.length() <= 4 && word.equals(spelt);
        return zone || find(WEEKDAYS, word) >= 0;
    }

    private static int find(List<String> names, String word) {
        for (int i = 0; word.length() >= 3 && i < names.size(); i++) {
            if (names.get(i).startsWith(word)) {
                return i;
            }
        }
        return -1;
    }

    private long digits() {
        long number = 0;
        for (; Decimals.isDigit(peek()); at++) {
            number = number * 10 + (text.charAt(at) - '0');
        }
        return number;
    }

    private char peek() {
        return at < text.length() ? text.charAt(at) : '\0';
    }

    private static boolean isLetter(char character) {
        return (char) ((character | ' ') - 'a') < 26;
    }
}
