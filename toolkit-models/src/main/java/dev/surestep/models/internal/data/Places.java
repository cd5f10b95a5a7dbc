package dev.surestep.models.internal.data;

import java.util.function.IntFunction;

/**
 * Where the rows of a table were in their source.
 *
 * @param ofRow names a row in messages
 * @param badRows the positions, among the rows that were read, of those that were left out as bad
 */
public record Places(IntFunction<String> ofRow, int[] badRows) {
    Places select(int[] rows) {
        int[] chosen = rows.clone();
        return new Places(row -> ofRow.apply(chosen[row]), badRows);
    }
}
