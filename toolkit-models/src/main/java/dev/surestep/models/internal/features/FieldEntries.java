package dev.surestep.models.internal.features;

import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.DateOrder;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.TableDescription;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Writes a table's schema into a model file and reads it back. {@code docs/formats.md} lists the entries. */
public final class FieldEntries {
    private FieldEntries() {}

    public static void put(Archive archive, Schema.Named schema) {
        archive.putText("schema.label", schema.label());
        archive.putTexts(
                "schema.fields", schema.fields().stream().map(Field::name).toList());
        for (int i = 0; i < schema.fields().size(); i++) {
            schema.fields().get(i).save(archive, i);
        }
        TableDescription table = schema.table();
        if (!table.hasEarlyRules()) {
            archive.putNumbers("schema.rules", 2);
        }
        if (!table.withEarlyRules().equals(TableDescription.NONE.withEarlyRules())) {
            archive.putTexts("schema.headings", table.headings());
            archive.putMap("schema.unused", table.unused());
            table.sides().forEach((side, name) -> archive.putText("schema." + side, name));
            archive.putText("schema.decimal", table.decimalMark() == 0 ? "" : Character.toString(table.decimalMark()));
            archive.putTexts("schema.missing", table.missingMarks());
        }
        if (!schema.fields().stream().allMatch(Field::isPlain)
                || !table.missingMarks().isEmpty()
                || table.sides().keySet().stream().anyMatch(SideColumn::isNeededToPredict)) {
            archive.needVersion(2);
        }
    }

    /** Returns a schema for sending to another process. */
    public static byte[] toBytes(Schema.Named schema) {
        Archive archive = new Archive("schema");
        put(archive, schema);
        return archive.toBytes();
    }

    public static Schema.Named fromBytes(byte[] bytes) {
        return get(Archive.fromBytes(bytes, "schema"));
    }

    public static Schema.Named get(Archive archive) {
        List<String> names = archive.texts("schema.fields");
        List<Field> fields = IntStream.range(0, names.size())
                .mapToObj(i -> field(archive, names.get(i), i))
                .toList();
        TableDescription table = archive.has("schema.headings") ? table(archive) : TableDescription.NONE;
        return new Schema.Named(
                fields, archive.text("schema.label"), archive.has("schema.rules") ? table : table.withEarlyRules());
    }

    private static TableDescription table(Archive archive) {
        Map<SideColumn, String> sides = new EnumMap<>(SideColumn.class);
        Arrays.stream(SideColumn.values())
                .filter(side -> archive.has("schema." + side))
                .forEach(side -> sides.put(side, archive.text("schema." + side)));
        String mark = archive.text("schema.decimal");
        archive.require(List.of("", ".", ",").contains(mark), "schema.decimal is unknown");
        return new TableDescription(
                archive.texts("schema.headings"),
                archive.map("schema.unused"),
                sides,
                mark.isEmpty() ? '\0' : mark.charAt(0),
                archive.texts("schema.missing"),
                false);
    }

    private static Field field(Archive archive, String name, int i) {
        double[] fill =
                archive.has("schema.fill" + i) ? archive.numbers("schema.fill" + i, 2) : new double[] {Double.NaN, 0};
        archive.require(!Double.isInfinite(fill[0]), "a fill value is not finite");
        if (archive.has("schema.words" + i)) {
            List<String> words = archive.texts("schema.words" + i);
            archive.require(new HashSet<>(words).size() == words.size(), "a word is listed twice");
            return new WordsField(name, words);
        }
        if (archive.has("schema.dates" + i)) {
            double[] dates = archive.numbers("schema.dates" + i, 3);
            String order = archive.text("schema.order" + i);
            DateOrder known = Arrays.stream(DateOrder.values())
                    .filter(each -> each.name().equals(order))
                    .findAny()
                    .orElse(null);
            archive.require(
                    Vectors.isFinite(dates)
                            && dates[1] > 0
                            && (long) dates[2] >>> DateField.INDICATORS == 0
                            && (known != null || order.isEmpty()),
                    "a column of dates is out of range");
            int firstYear = archive.has("schema.first-year" + i) ? (int) archive.number("schema.first-year" + i) : 0;
            return new DateField(
                    name,
                    new DateStyle(known, firstYear == 0 ? null : firstYear, !archive.has("schema.rules")),
                    dates[0],
                    dates[1],
                    fill[0],
                    fill[1] != 0,
                    (long) dates[2]);
        }
        List<String> categories = archive.texts("schema.categories" + i);
        return categories.isEmpty()
                ? new NumberField(
                        name,
                        fill[0],
                        fill[1] != 0,
                        archive.has("schema.unit" + i) ? archive.text("schema.unit" + i) : "")
                : new CategoryField(
                        name,
                        categories,
                        archive.has("schema.pooled" + i),
                        archive.has("schema.blank" + i),
                        !archive.has("schema.rules"));
    }
}
