package dev.surestep.models.internal.read.input;

import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.data.Schema;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.StringTokenizer;
import java.util.regex.Pattern;

/** Tells a table from LIBSVM text by a vote of its first lines, so that one faulty line cannot mislead. */
public final class Formats {
    private static final int VOTERS = 40;
    /** A date before a time, or a time before other cells. */
    private static final Pattern TIME = Pattern.compile(
            "\\S*\\d[-/.]\\w+[-/.]\\d+["
                    + " T]+\\d\\d?:\\d\\d.*|(\\S+\\s+)?\\d\\d?:[0-5]\\d(?![.,]?\\d)(\\s*[,;|]|\\s+[^\\s:#]+(\\s+[^\\s:]|\\s*$)).*");

    private Formats() {}

    public static boolean isTable(String name, byte[] head, ReadPlan plan) {
        String text = new String(head, StandardCharsets.ISO_8859_1);
        if (plan.table != null) {
            return plan.table;
        }

        String lowerName = name.toLowerCase(Locale.ROOT);
        boolean expected =
                lowerName.endsWith(".csv") || lowerName.endsWith(".tsv") || plan.schema instanceof Schema.Named;
        int pairs = 0;
        int cells = 0;
        StringTokenizer lines = new StringTokenizer(text, "\r\n");
        while (lines.hasMoreTokens() && pairs + cells < VOTERS) {
            String line = lines.nextToken()
                    .replace("\302\240", " ")
                    .replace('\240', ' ')
                    .trim();
            if (line.startsWith("#")) {
                continue;
            }
            if ((startsWithPair(line)
                            && !TIME.matcher(line.substring(0, Math.min(100, line.length())))
                                    .matches())
                    || (!expected && isMisspeltPairs(line))) {
                pairs++;
            } else if (new StringTokenizer(line.split("#", 2)[0], " \t,;|").countTokens() > 1) {
                cells++;
            }
        }
        return cells > 2 * pairs || (expected && pairs == 0) || plan.separator != null;
    }

    /** Tells whether the first or second word of a line is like {@code index:value}, and not like a time among cells. */
    private static boolean startsWithPair(String line) {
        int colon = line.indexOf(':');
        if (colon < 0) {
            return false;
        }
        StringTokenizer before = new StringTokenizer(line.substring(0, colon));
        StringTokenizer after = new StringTokenizer(line.substring(colon + 1), " \t#");
        int words = before.countTokens();
        if (words == 0 || words > 2) {
            return false;
        }
        String label = words == 2 ? before.nextToken() : "";
        String index = before.nextToken();
        String value = after.hasMoreTokens() ? after.nextToken() : "";
        boolean plainLabel = label.indexOf(',') < 0 || isNumber(label.replace(",", ""), '.');
        boolean plainValue = value.indexOf(',') < 0 || isNumber(value, ',');
        return plainLabel
                && plainValue
                && (label + value).indexOf(';') < 0
                && value.indexOf(':') < 0
                && (index.equalsIgnoreCase("qid") || isNumber(index, '.'));
    }

    /** Tells a line such as {@code 1 a:2 b:3} or {@code 1,4=2,7=3}, which as a table would turn into nonsense categories. */
    private static boolean isMisspeltPairs(String line) {
        String[] words = line.split("[ \t,]+", 4);
        for (int i = 1; i < Math.min(words.length, 3); i++) {
            int joint = Math.max(words[i].indexOf(':'), words[i].indexOf('='));
            if (joint <= 0 || !isNumber(words[i].substring(joint + 1), '.')) {
                return false;
            }
        }
        return words.length > 2;
    }

    private static boolean isNumber(String text, char mark) {
        return !Double.isNaN(Decimals.parse(text, mark));
    }
}
