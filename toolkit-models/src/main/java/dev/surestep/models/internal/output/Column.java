package dev.surestep.models.internal.output;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.CellType;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * One column of output for a batch of rows.
 *
 * @param name its heading
 * @param type what its cells are; null if their text must show that
 * @param cell gives a row's cell
 */
public record Column(String name, @Nullable CellType type, IntFunction<String> cell) {
    public static Column ofNumbers(String name, IntToDoubleFunction number) {
        return new Column(name, CellType.DOUBLE, row -> Text.number(number.applyAsDouble(row)));
    }
}
