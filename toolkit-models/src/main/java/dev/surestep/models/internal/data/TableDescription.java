package dev.surestep.models.internal.data;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a model remembers of its training table, apart from the features.
 *
 * @param headings every column in order, by which a file without a header is matched; none if that is unknown
 * @param unused why each column that has no part was left out
 * @param sides the name of each side column
 * @param decimalMark the table's decimal mark, or 0 if nothing showed it
 * @param missingMarks the cells that the user declared to be missing values
 * @param hasEarlyRules whether cells are read as releases 1.0 and 1.1 did, for their models and checkpoints
 */
public record TableDescription(
        List<String> headings,
        Map<String, String> unused,
        Map<SideColumn, String> sides,
        char decimalMark,
        List<String> missingMarks,
        boolean hasEarlyRules) {
    public static final TableDescription NONE =
            new TableDescription(List.of(), Map.of(), Map.of(), '\0', List.of(), false);

    public TableDescription withEarlyRules() {
        return new TableDescription(headings, unused, sides, decimalMark, missingMarks, true);
    }

    public TableDescription withUnused(Map<String, String> more) {
        Map<String, String> all = new LinkedHashMap<>(unused);
        all.putAll(more);
        return new TableDescription(headings, all, sides, decimalMark, missingMarks, hasEarlyRules);
    }
}
