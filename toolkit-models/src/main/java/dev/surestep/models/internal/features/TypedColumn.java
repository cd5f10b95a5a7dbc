package dev.surestep.models.internal.features;

import dev.surestep.core.internal.Text;
import dev.surestep.models.ColumnType;
import dev.surestep.models.DateOrder;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.NumberStyle;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A column with what its spelling shows. Like the separator, that is settled on the whole file, so that any part of a file that could be
 * read can be trained on.
 *
 * @param cells the cells, which are all texts unless the type is {@code NUMBER}
 * @param type the type; null for text that may turn out to be categories, words or an identifier
 * @param wanted whether the user asked for the column, so that it is not left out as an identifier
 * @param dates how its dates are written
 * @param unit the unit of its numbers
 * @param guess how the type was guessed; null if it was given
 */
public record TypedColumn(
        Cells cells,
        @Nullable ColumnType type,
        boolean wanted,
        DateStyle dates,
        String unit,
        @Nullable Guess guess) {
    /** The type under the early rules, and what the user should be told, which may be empty. */
    record Guess(@Nullable ColumnType earlyType, String remark) {}

    public TypedColumn(Cells cells, @Nullable ColumnType type, boolean wanted, DateStyle dates) {
        this(cells, type, wanted, dates, "", null);
    }

    /** Returns a column of the given type, or of the one that its cells show. */
    TypedColumn settle(NumberStyle style) {
        Profile profile = new Profile(cells, style);
        Guesses.Rule rule = type == null ? Guesses.of(profile, false) : null;
        ColumnType settled = rule == null ? type : rule.type();
        Guess how = rule == null ? null : new Guess(Guesses.of(profile, true).type(), rule.remark(cells.name()));
        if (settled == ColumnType.NUMBER) {
            return new TypedColumn(cells, settled, wanted, dates, cells.codes() == 0 ? "" : profile.unit(), how);
        }
        Cells texts = cells.asText();
        return new TypedColumn(
                texts,
                settled,
                wanted,
                settled == ColumnType.DATE ? dates.withOrderOf(texts).withYearsOf(texts) : dates,
                "",
                how);
    }

    /** Returns the column as releases 1.0 and 1.1 settled it. They kept the spelling of numbers only where the type was given. */
    TypedColumn early(NumberStyle style) {
        ColumnType earlyType = guess == null ? type : guess.earlyType;
        Cells earlyCells = guess == null || earlyType == ColumnType.NUMBER
                ? cells
                : cells.respelt(text -> text.matches("0\\d+") ? Text.number(style.parse(text)) : text);
        return new TypedColumn(earlyCells, earlyType, wanted, new DateStyle(dates.order(), null, true), "", null);
    }

    TypedColumn withCells(Cells other) {
        return new TypedColumn(other, type, wanted, dates, unit, guess);
    }

    /** Returns what the user should be told about how the column was read. */
    List<String> remarks() {
        List<String> remarks =
                new ArrayList<>(guess == null || guess.remark.isEmpty() ? List.of() : List.of(guess.remark));
        Integer first = dates.firstYear();
        if (type == ColumnType.DATE
                && first != null
                && IntStream.range(0, cells.codes())
                        .limit(1000)
                        .mapToObj(cells::text)
                        .anyMatch(this::isOtherInPosix)) {
            remarks.add(Text.format(
                    "in column %s, years of two digits stand for %d to %d; %s sets another first year",
                    Faults.quote(cells.name()), first, first + 99, Hint.FIRST_YEAR));
        }
        return remarks;
    }

    private boolean isOtherInPosix(String text) {
        int year = DateText.inAnySpelling(text, dates)
                .shortYear(Objects.requireNonNullElse(dates.order(), DateOrder.DAY_FIRST));
        return year >= 0 && dates.yearOf(year) != DateStyle.UNKNOWN.yearOf(year);
    }

    /** Returns a field that takes just the cells which suit this column, or null if any does. */
    @Nullable
    Field strictest() {
        return type == ColumnType.NUMBER
                ? new NumberField(cells.name(), 0, false, unit)
                : type == ColumnType.DATE ? new DateField(cells.name(), dates, 0, 1, 0, false, 0) : null;
    }

    /** Returns the way to each row's seconds, or NaN, if this turns out to hold dates; and otherwise null. */
    public @Nullable IntToDoubleFunction seconds(NumberStyle style) {
        TypedColumn settled = settle(style);
        return settled.type != ColumnType.DATE
                ? null
                : row -> {
                    long seconds = DateField.parse(settled.cells.spelling(row), settled.dates);
                    return seconds == DateText.NONE ? Double.NaN : (double) seconds;
                };
    }

    /** Returns a model's field, with the dates read as the user says, or else as in training, or else as this column shows. */
    Field reading(Field learnt) {
        return learnt instanceof DateField field
                ? field.withStyle(dates.or(field.style()).withOrderOf(cells.asText()))
                : learnt;
    }

    /** Returns how later rows of the same source write their dates, as far as these have shown it. */
    public DateStyle shownDates(Field learnt) {
        return reading(learnt) instanceof DateField field ? field.style() : dates;
    }
}
