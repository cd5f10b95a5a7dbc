package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import java.util.function.LongFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Words the refusals and remarks of the readers. */
public final class Faults {
    private static final int QUOTED_LENGTH = 60;

    private Faults() {}

    public static String place(String source, long line) {
        return source + ", line " + line;
    }

    /** Returns what names a line of a source. */
    public static LongFunction<String> places(String source) {
        return line -> place(source, line);
    }

    /** Names a cell, given the place of its row. */
    public static String place(String row, String column) {
        return row + ", " + (column.matches("column \\d+") ? column : "column " + quote(column));
    }

    public static String rows(long count) {
        return Text.format("%,d row%s", count, count == 1 ? "" : "s");
    }

    /** Says how many of some rows were skipped, as a warning if they are many. */
    public static void skipped(String source, long count, long all, String why) {
        if (count > all / 5) {
            log().warn("{}: skipped {} {}, of {}", source, rows(count), why, Text.format("%,d", all));
        } else if (count > 0) {
            log().info("{}: skipped {} {}", source, rows(count), why);
        }
    }

    /** Returns the refusal of a row that could be skipped. */
    public static BadInputException badRow(String fault) {
        return new BadInputException(fault + ". " + Hint.BAD_ROWS + " leaves such rows out");
    }

    /** Quotes text from a file so that it can neither flood nor steer a terminal. */
    public static String quote(String text) {
        StringBuilder shown = new StringBuilder("'");
        for (int i = 0; i < Math.min(text.length(), QUOTED_LENGTH); i++) {
            char c = text.charAt(i);
            shown.append(Character.isISOControl(c) ? Text.format("\\x%02x", (int) c) : c);
        }
        return shown.append(text.length() > QUOTED_LENGTH ? "...'" : "'").toString();
    }

    /** Starting a logging back end takes longer than reading a small file, so no reader keeps a logger in a field. */
    public static Logger log() {
        return LoggerFactory.getLogger("dev.surestep.models.Dataset");
    }
}
