package dev.surestep.models.internal.read.table;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.NameIndex;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds the columns that options name, by heading or by position from 1. */
final class ColumnFinder {
    private static final int SHOWN = 30;

    final String source;
    private final NameIndex names;

    ColumnFinder(String source, List<String> names) {
        this.source = source;
        this.names = new NameIndex(names);
    }

    /** Returns the position from 0 of the column with a heading, or −1. */
    int byHeading(String name) {
        return names.find(name);
    }

    /** Returns a column's position from 0, or −1. */
    int find(String name) {
        int found = byHeading(name);
        boolean numbered = found < 0
                && name.matches("[1-9]\\d{0,8}")
                && Integer.parseInt(name) <= names.names().size();
        return numbered ? Integer.parseInt(name) - 1 : found;
    }

    int require(String name, Hint option) {
        int found = find(name);
        if (found < 0) {
            throw new BadInputException(source + ": " + option + " names " + Faults.quote(name)
                    + ", which is not a column; " + suggest(name));
        }
        return found;
    }

    Set<Integer> requireAll(List<String> given, Hint option) {
        return given.stream().map(name -> require(name, option)).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** Lists the headings that are near a name, or else the first ones. */
    String suggest(String name) {
        List<String> near = Text.near(name, names.names());
        List<String> listed = near.isEmpty() ? names.names() : near;
        String shown = listed.stream()
                        .limit(SHOWN)
                        .map(Faults::quote)
                        .collect(Collectors.joining(near.isEmpty() ? ", " : " or "))
                + (listed.size() > SHOWN ? " and " + (listed.size() - SHOWN) + " more" : "");
        return near.isEmpty() ? "the choices are " + shown : "did you mean " + shown + "?";
    }
}
