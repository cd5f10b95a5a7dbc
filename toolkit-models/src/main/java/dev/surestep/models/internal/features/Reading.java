package dev.surestep.models.internal.features;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.NumberStyle;
import java.util.Map;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What holds for all cells of one source.
 *
 * @param source what to call the table in messages
 * @param places names a line in messages
 * @param style how numbers are written
 * @param fillsGaps whether missing numbers and dates are filled in
 * @param refusesUnseen whether a category that training never saw is a fault
 * @param labelType what the labels were said to be, or null
 * @param keptTypes what the kept columns were in a source that has types
 * @param isReadOnce whether the features serve a single product, which does not repay dense storage
 * @param threads how many threads may work on it
 */
public record Reading(
        String source,
        LongFunction<String> places,
        NumberStyle style,
        boolean fillsGaps,
        boolean refusesUnseen,
        @Nullable ColumnType labelType,
        Map<String, CellType> keptTypes,
        boolean isReadOnce,
        int threads) {}
