package dev.surestep.models.internal.exchange;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.features.NumberField;
import dev.surestep.models.internal.features.PlainTables;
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
                .filter(field -> !PlainTables.isPlain(field))
                .map(TableSteps::describe)
                .toList();
        if (!lost.isEmpty()) {
            LoggerFactory.getLogger(TableSteps.class)
                    .warn(
                            "{}: the export takes the finished features, and cannot carry how they are made from {}{}",
                            file,
                            lost.stream().limit(SHOWN).collect(Collectors.joining(", ")),
                            lost.size() > SHOWN ? " and " + (lost.size() - SHOWN) + " more columns" : "");
        } else if (named.fields().stream()
                .anyMatch(field -> field instanceof NumberField number && !Double.isNaN(number.fill()))) {
            LoggerFactory.getLogger(TableSteps.class).info("{}: the export does not fill in missing numbers", file);
        }
    }

    private static String describe(Field field) {
        return Faults.quote(field.name()) + " (" + (field.type() == ColumnType.WORDS ? "words" : field.detail()) + ")";
    }
}
