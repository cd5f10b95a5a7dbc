package dev.surestep.core.internal;

import dev.surestep.core.BadInputException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** Wording that is the same in every locale. */
public final class Text {
    private static final int NEAR_DISTANCE = 2;

    private Text() {}

    public static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }

    /** Spells a number so that it reads back exactly, as people write it: 3, 0.25, 1e-6. */
    public static String number(double value) {
        if (value == Math.rint(value) && Math.abs(value) < 1e15) {
            return Long.toString((long) value);
        }
        return Double.toString(value).replace(".0E", "E").replace('E', 'e');
    }

    /** Returns the finite decimal number that a text spells, or NaN. */
    public static double parse(String text) {
        try {
            double value = new BigDecimal(text).doubleValue();
            return Double.isFinite(value) ? value : Double.NaN;
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }

    /** Spells a number of bytes, such as 1.5 GB. */
    public static String bytes(double bytes) {
        return bytes >= 1e9 ? format("%,.1f GB", bytes / 1e9) : format("%.0f MB", Math.ceil(bytes / 1e6));
    }

    /** Aligns lines of cells: the first column to the left, numbers to the right, and a last one of words to the left. */
    public static String table(List<List<String>> texts, boolean endsInWords) {
        List<List<String>> lines = texts.stream()
                .map(line -> line.stream().map(Text::inOneLine).toList())
                .toList();
        int[] widths = new int[lines.get(0).size()];
        Arrays.setAll(
                widths,
                column -> lines.stream()
                        .mapToInt(line -> line.get(column).length())
                        .max()
                        .orElse(0));
        StringJoiner table = new StringJoiner(System.lineSeparator());
        for (List<String> line : lines) {
            StringJoiner cells = new StringJoiner("  ");
            for (int column = 0; column < widths.length; column++) {
                String padding = " ".repeat(widths[column] - line.get(column).length());
                boolean left = column == 0 || (endsInWords && column == widths.length - 1);
                cells.add(left ? line.get(column) + padding : padding + line.get(column));
            }
            table.add(cells.toString().stripTrailing());
        }
        return table.toString();
    }

    /** An apostrophe keeps a spreadsheet from running a cell as a formula, also where it splits cells at ';' or tabs. */
    public static String withoutFormulas(String cell) {
        return cell.chars().noneMatch(c -> "=+@-".indexOf(c) >= 0)
                ? cell
                : cell.replaceAll("(^|[;\t\r\n])(?=[\\s\"]*[=+@-])", "$1'");
    }

    /** Hides the passwords of the addresses in a text. */
    public static String withoutPasswords(String text) {
        return !text.contains("jdbc:")
                ? text
                : text.replaceAll("(?i)((?:password|pwd|secret|token)\\w*=)[^&;\\s]*", "$1***")
                        .replaceAll("(jdbc:\\S*?(?:/[^/:@\\s]*:|:\\w+/))[^?\\s]*@", "$1***@");
    }

    /** Escapes the control characters other than tabs and line ends, in a way that is also right within a text of JSON. */
    public static String printable(String text) {
        return escaped(text, "\t\r\n");
    }

    /** Escapes all control characters, so that a name stays within its line and column. */
    public static String inOneLine(String text) {
        return escaped(text, "");
    }

    private static String escaped(String text, String allowed) {
        StringBuilder shown = new StringBuilder(0);
        int copied = 0;
        for (int at = 0; at < text.length(); at++) {
            char next = text.charAt(at);
            if ((Character.isISOControl(next) || (next >= '\u202a' && next <= '\u202e')) && allowed.indexOf(next) < 0) {
                int named = "\t\r\n".indexOf(next);
                shown.append(text, copied, at)
                        .append('\\')
                        .append(named >= 0 ? "trn".substring(named, named + 1) : format("u%04x", (int) next));
                copied = at + 1;
            }
        }
        return copied == 0 ? text : shown.append(text, copied, text.length()).toString();
    }

    /** Finds the constant that a flag's value names, such as DAY_FIRST for day-first. */
    public static <E extends Enum<E>> E constant(String flag, String value, E[] constants) {
        List<String> names = Arrays.stream(constants)
                .map(each -> each.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .toList();
        int found = names.indexOf(value.toLowerCase(Locale.ROOT));
        if (found < 0) {
            throw new BadInputException(flag + " does not take '" + value + "'; " + suggest(value, names));
        }
        return constants[found];
    }

    /** Suggests the names that are near {@code wrong}, or lists them all if none is. */
    public static String suggest(String wrong, Collection<String> names) {
        List<String> near = near(wrong, names);
        return near.isEmpty()
                ? "the choices are " + String.join(", ", names)
                : "did you mean " + String.join(" or ", near) + "?";
    }

    /** Returns the names that {@code wrong} may be a slip for. */
    public static List<String> near(String wrong, Collection<String> names) {
        String word = wrong.toLowerCase(Locale.ROOT);
        return names.stream()
                .filter(name -> isNear(word, name.toLowerCase(Locale.ROOT)))
                .toList();
    }

    private static boolean isNear(String word, String name) {
        return editDistance(word, name) <= Math.min(NEAR_DISTANCE, name.length() / 2)
                || (word.length() > 2 && name.contains(word));
    }

    private static int editDistance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }

    /** Writes a number like {@code %.1e}, but without a formatter, whose start would be a good part of a short fit. */
    public static String twoDigits(double number) {
        if (!(number > 1e-99 && number < 1e99)) {
            return format("%.1e", number);
        }
        int exponent = (int) Math.floor(Math.log10(number / 0.995));
        long digits = Math.max(10, Math.min(99, Math.round(number / Math.pow(10, exponent - 1))));
        return digits / 10 + "." + digits % 10 + (exponent < 0 ? "e-" : "e+") + Math.abs(exponent) / 10
                + Math.abs(exponent) % 10;
    }
}
