package dev.surestep.models.internal.data;

/** The blanks around a cell, which are no part of it. */
public final class Blanks {
    private Blanks() {}

    /** Removes the blanks around a cell, the invisible ones of spreadsheets and web pages included. */
    public static String trim(String cell) {
        int from = 0;
        int to = cell.length();
        while (from < to && isBlank(cell.charAt(from))) {
            from++;
        }
        while (from < to && isBlank(cell.charAt(to - 1))) {
            to--;
        }
        return cell.substring(from, to);
    }

    public static boolean isBlank(char c) {
        return c <= ' ' || (c >= '\u00a0' && (Character.isSpaceChar(c) || c == '\ufeff' || c == '\u200b'));
    }
}
