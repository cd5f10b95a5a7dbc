package dev.surestep.models.internal.features;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Learns from some rows what each of their columns becomes. */
final class Learner {
    static final String EMPTY = "empty";
    private static final String IDENTIFIER = "an identifier";

    /** This many distinct texts show how many words a column's cells have. */
    private static final int SAMPLE = 500;

    private final Sheet sheet;

    /** Whether columns that only name the rows are left out. */
    private final boolean choosy;

    /** A field, or the reason why there is none. */
    private record Outcome(@Nullable Field field, String reason, List<String> remarks) {
        static Outcome of(Field field) {
            return new Outcome(field, "", List.of());
        }

        static Outcome of(@Nullable Field field, String reasonIfNone) {
            return field != null && field.width() > 0 ? of(field) : unused(reasonIfNone);
        }

        static Outcome unused(String reason) {
            return new Outcome(null, reason, List.of());
        }
    }

    private Learner(Sheet sheet, boolean choosy) {
        this.sheet = sheet;
        this.choosy = choosy;
    }

    /** Learns the schema, and passes on what a user should be told. */
    static Schema.Named learn(Sheet sheet, Consumer<String> remarks) {
        List<Outcome> outcomes = new Learner(sheet, true).outcomes();
        if (outcomes.stream().allMatch(outcome -> outcome.field == null)) {
            outcomes = new Learner(sheet, false).outcomes();
        }
        List<Field> fields = new ArrayList<>();
        Map<String, String> unused = new LinkedHashMap<>();
        for (int j = 0; j < outcomes.size(); j++) {
            Outcome outcome = outcomes.get(j);
            outcome.remarks.forEach(remarks);
            if (outcome.field != null) {
                fields.add(outcome.field);
            } else {
                unused.put(sheet.columns().get(j).cells().name(), outcome.reason);
            }
        }
        if (fields.stream().mapToLong(Field::width).sum() > Limits.FEATURES) {
            throw Limits.exceeded(sheet.source(), "features", Limits.FEATURES);
        }
        return new Schema.Named(
                List.copyOf(fields),
                sheet.known().label(),
                sheet.known().table().withUnused(unused));
    }

    private List<Outcome> outcomes() {
        return sheet.inParallel(sheet.columns(), j -> outcome(sheet.columns().get(j)));
    }

    private Outcome outcome(TypedColumn column) {
        Cells cells = column.cells();
        ColumnType type = column.type();
        if (type == null) {
            return ofText(column);
        }
        return switch (type) {
            case NUMBER -> ofNumbers(column);
            case CATEGORY -> Outcome.of(CategoryField.verbatim(cells.name(), counts(cells), isEarly()), EMPTY);
            case DATE -> Outcome.of(DateField.learn(sheet, cells, column.dates()), "the date never changes");
            case WORDS -> Outcome.of(WordsField.learn(cells, sheet.style()), "no word recurs");
        };
    }

    private Outcome ofNumbers(TypedColumn column) {
        Cells cells = column.cells();
        double[] present = NumberField.present(column, sheet.style());
        if (present.length == 0) {
            return Outcome.unused(EMPTY);
        }
        boolean leading = sheet.columns().size() > 3
                && cells.name().equals(sheet.known().table().headings().get(0));
        if (choosy && !column.wanted() && Identifiers.areNumbers(cells.name(), present, leading)) {
            return Outcome.unused(IDENTIFIER);
        }
        return Outcome.of(
                sheet.fillsGaps()
                        ? NumberField.learn(cells.name(), present, cells.rows(), column.unit())
                        : new NumberField(cells.name(), Double.NaN, false, column.unit()));
    }

    private boolean isEarly() {
        return sheet.known().table().hasEarlyRules();
    }

    private Outcome ofText(TypedColumn column) {
        Cells cells = column.cells();
        int[] counts = cells.counts();
        // Only a common text is worth the look at whether it marks a missing value.
        int[] codes = IntStream.range(0, counts.length)
                .filter(code -> counts[code] == 1 || (counts[code] > 1 && !Missing.isLabel(cells.text(code))))
                .toArray();
        int filled = Arrays.stream(codes).map(code -> counts[code]).sum();
        boolean optional = choosy && !column.wanted();
        if (isFreeText(cells, codes, filled)) {
            WordsField words = WordsField.learn(cells, sheet.style());
            if (words.width() > 0) {
                return Outcome.of(words);
            }
        }
        if (optional && Identifiers.areTexts(cells.name(), codes.length, filled)) {
            return Outcome.unused(IDENTIFIER);
        }
        List<String> remarks = new ArrayList<>();
        Map<String, Integer> texts = counts(cells);
        CategoryField field = CategoryField.learn(cells.name(), texts, isEarly(), remarks::add);
        boolean isEmpty = texts.keySet().stream().allMatch(String::isEmpty);
        if (isEmpty || (optional && field.categories().names().isEmpty())) {
            return Outcome.unused(isEmpty ? EMPTY : "every category is rare");
        }
        return new Outcome(
                field.categories().names().isEmpty() ? CategoryField.verbatim(cells.name(), texts, isEarly()) : field,
                "",
                remarks);
    }

    /** Free text seldom repeats itself and has several words to a cell; sentences count even if they do repeat. */
    private static boolean isFreeText(Cells cells, int[] codes, int filled) {
        int step = codes.length / SAMPLE + 1;
        double words = IntStream.iterate(0, i -> i < codes.length, i -> i + step)
                .mapToDouble(i -> countWords(cells.text(codes[i])))
                .average()
                .orElse(0);
        boolean various = codes.length > 0.5 * filled;
        return words >= 5 ? codes.length >= (various ? 10 : 100) : words >= 2.3 && various && codes.length >= 20;
    }

    /** Counts what spaces set apart and has a letter, and two characters as a word where the script has no spaces. */
    private static double countWords(String text) {
        return Arrays.stream(text.split("\\s+"))
                        .filter(word -> word.codePoints().anyMatch(Character::isLetter))
                        .count()
                + text.codePoints().filter(WordsField::isUnspaced).count() / 2.0;
    }

    /** Returns the rows that each text of a column has. */
    static Map<String, Integer> counts(Cells cells) {
        int[] counts = cells.counts();
        Map<String, Integer> texts = new TreeMap<>();
        IntStream.range(0, counts.length)
                .filter(code -> counts[code] > 0)
                .forEach(code -> texts.put(cells.text(code), counts[code]));

        return texts;
    }
}
