package dev.surestep.models.internal.read.table;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.NumberStyle;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a source says of itself before its rows.
 *
 * @param source what to call it in messages
 * @param places names a row by its number; it outlives the reading, so it must not hold on to the source
 * @param headings the names of the columns, and the first rows as text
 * @param style how its texts write numbers
 * @param declared the types that it declares, by position
 * @param types gives what a column's values have been so far, or null where they are text
 * @param advice ends a refusal that a wrong guess at the separator could have caused
 */
public record Header(
        String source,
        LongFunction<String> places,
        Headings headings,
        NumberStyle style,
        Map<Integer, ColumnType> declared,
        IntFunction<@Nullable CellType> types,
        String advice) {
    public List<String> names() {
        return headings.names();
    }
}
