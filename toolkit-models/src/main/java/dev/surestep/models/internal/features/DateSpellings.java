package dev.surestep.models.internal.features;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites the timestamps of logs, databases and programming languages into a spelling that {@link DateText} scans. */
final class DateSpellings {
    private record Rewrite(Pattern pattern, String replacement) {
        Rewrite(String pattern, String replacement) {
            this(Pattern.compile(pattern), replacement);
        }
    }

    private static final List<Rewrite> REWRITES = List.of(
            // Web servers put brackets around the whole, and Java and JavaScript around the zone's name.
            new Rewrite("^\\[(.*)]$", "$1"),
            new Rewrite("\\h*(\\[[\\w/+:-]+]|\\([\\p{L} ]+\\)|\\h[A-Z][a-z]+/[\\w/+-]+)$", ""),
            new Rewrite("(?i)(?<=[\\d\\h])([ap])\\.\\h?m\\.?", "$1m"),
            new Rewrite("(?i)(?<=\\h)(\\d{1,2})\\h?([ap]m)\\b", "$1:00 $2"),
            new Rewrite("(\\d{1,2})h(\\d\\d)$", "$1:$2"),
            new Rewrite("\\h*(Uhr|hrs?)$", ""),
            // EXIF, Apache and SAS part the date from the time by colons; DB2 and file names have none at all.
            new Rewrite("^(\\d{4}):(\\d\\d):(\\d\\d)", "$1-$2-$3"),
            new Rewrite("(\\p{L}{3}[/-]?\\d{2,4}):(?=\\d\\d:)", "$1 "),
            new Rewrite("^(\\d+[-./]\\d+[-./]\\d+)[-_T ](\\d\\d?)[-.](\\d\\d)(?:[-.](\\d\\d))?", "$1 $2:$3:0$4"),
            new Rewrite("(?<=\\d)_(?=\\d)|\\h[-@|]\\h", " "),
            new Rewrite("(:\\d\\d:\\d\\d):\\d{3}", "$1"),
            new Rewrite("(?<=:\\d\\d)\\h?(?:GMT|UTC)?\\h?[-+]\\d\\d:?\\d\\d(?=\\h\\d{4}$)", ""),
            new Rewrite("(\\d{1,2})[\u6642\u65f6](\\d\\d)\u5206(?:(\\d\\d)\u79d2)?", " $1:$2:0$3"));

    private static final Pattern QUARTER = Pattern.compile("(\\d{4})[- ]?Q([1-4])|Q([1-4])[- /]?(\\d{4})");
    private static final Pattern WEEK = Pattern.compile("(\\d{4})-?W(0[1-9]|[1-4]\\d|5[0-3])(?:-?([1-7]))?");

    private DateSpellings() {}

    static String plain(String text) {
        Matcher quarter = QUARTER.matcher(text);
        if (quarter.matches()) {
            boolean yearFirst = quarter.group(1) != null;
            return quarter.group(yearFirst ? 1 : 4) + "-" + (3 * Integer.parseInt(quarter.group(yearFirst ? 2 : 3)) - 2)
                    + "-1";
        }
        Matcher week = WEEK.matcher(text);
        if (week.matches()) {
            // The first week of ISO 8601 is that of 4 January.
            return LocalDate.of(Integer.parseInt(week.group(1)), 1, 4)
                    .with(DayOfWeek.of(Integer.parseInt(Objects.toString(week.group(3), "1"))))
                    .plusWeeks(Integer.parseInt(week.group(2)) - 1L)
                    .toString();
        }
        String plain = text;
        for (Rewrite rewrite : REWRITES) {
            plain = rewrite.pattern.matcher(plain).replaceAll(rewrite.replacement);
        }
        return plain;
    }
}
