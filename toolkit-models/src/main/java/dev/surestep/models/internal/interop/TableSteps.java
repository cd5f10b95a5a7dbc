package dev.surestep.models.internal.interop;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Schema;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;

/** Other programs' model files hold weights, but not the way from a table's cells to the features. */
final class TableSteps {
    private static final int SHOWN = 5;

    private TableSteps() {}

    /** Says which features the user of an export must make, beyond copying numbers and setting indicators of categories. */
    static void warnOfLoss(Schema schema, Path file) {
        if (!(schema instanceof Schema.Named named)) {
            return;
        }
        List<String> lost = named.fields().stream()
                .filter(field -> !field.isPlain())
                .map(TableSteps::describe)
                .toList();
        if (!lost.isEmpty()) {
            LoggerFactory.getLogger(TableSteps.class)
                    .warn(
                            "{}: the export takes the finished features, and cannot carry how they are made from {}{}; "
                                    + Hint.RAW_COLUMNS + " takes the raw columns",
                            file,
                            lost.stream().limit(SHOWN).collect(Collectors.joining(", ")),
                            lost.size() > SHOWN ? " and " + (lost.size() - SHOWN) + " more columns" : "");
        } else if (named.fields().stream().anyMatch(field -> !Double.isNaN(field.fill()))) {
            LoggerFactory.getLogger(TableSteps.class).info("{}: the export does not fill in missing numbers", file);
        }
    }

    private static String describe(Field field) {
        return Faults.quote(field.name()) + " (" + (field.type() == ColumnType.WORDS ? "words" : field.detail()) + ")";
    }
}
