package dev.surestep.cli;

import static java.util.Map.entry;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The library's messages name its methods. This puts the flag that does the same in their place. */
final class FlagNames {
    private static final Pattern CALL =
            Pattern.compile("(?:ReadOptions|Trainer)\\.((?:with|logistic)\\w*(?:\\([^)]*\\))?)");
    private static final Map<String, String> FLAGS = Map.ofEntries(
            entry("logistic()", "--loss logistic"),
            entry("withColumnType", "--types"),
            entry("withDateOrder", "--date-order"),
            entry("withDateOrder(DAY_FIRST)", "--date-order day-first"),
            entry("withDateOrder(MONTH_FIRST)", "--date-order month-first"),
            entry("withDecimalMark(',')", "--decimal ,"),
            entry("withDecimalMark('.')", "--decimal ."),
            entry("withDroppedColumns", "--drop"),
            entry("withEncoding", "--encoding"),
            entry("withExposureColumn", "--exposure"),
            entry("withFeatureColumns", "--features"),
            entry("withFormat(CSV)", "--input-format csv"),
            entry("withHeader(false)", "--no-header"),
            entry("withHeader(true)", "--header"),
            entry("withKeptColumns", "--keep"),
            entry("withL2(0)", "--l2 0"),
            entry("withLabel", "--label"),
            entry("withMissingMarks", "--missing-marks"),
            entry("withOffsetColumn", "--offset"),
            entry("withSeparator", "--separator"),
            entry("withStandardization(true)", "--standardize"),
            entry("withTextColumns", "--text-columns"),
            entry("withWeightColumn", "--weight"));

    private FlagNames() {}

    static String translate(String message) {
        return CALL.matcher(message)
                .replaceAll(call -> Matcher.quoteReplacement(FLAGS.getOrDefault(call.group(1), call.group())));
    }
}
