package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Checks;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.features.DateStyle;
import dev.surestep.models.internal.read.input.ReadPlan;
import java.nio.charset.Charset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;

/**
 * How to read a {@link Dataset}. The defaults work everything out from the content; the other settings are for files
 * that are ambiguous. Options are immutable: each {@code with} method returns a changed copy.
 */
public final class ReadOptions {
    /** The formats of text files. */
    public enum Format {
        /** Lines such as {@code +1 3:0.5 7:1}. */
        LIBSVM,
        /** A table whose cells are parted by commas or another separator. */
        CSV
    }

    final ReadPlan plan;

    private ReadOptions(ReadPlan plan) {
        this.plan = plan;
    }

    /** Returns the options for reading training data. */
    public static ReadOptions defaults() {
        return new ReadOptions(new ReadPlan());
    }

    /** Returns the options for reading rows that a model will predict: a table's columns are read as in training. */
    public static ReadOptions forModel(Model model) {
        return forSchema(model.data.schema()).changed(next -> {
            next.classes = model.data.classes();
            next.isLinear = model.hiddenLayers().isEmpty();
        });
    }

    /** Returns the options for reading rows for a model with these columns. */
    static ReadOptions forSchema(Schema schema) {
        ReadPlan plan = new ReadPlan();
        plan.schema = schema;
        return new ReadOptions(plan);
    }

    /**
     * Names a table's label column, by its heading or its position from 1. Otherwise it is the column with a customary
     * name such as {@code label}, {@code target} or {@code class}, or else the last.
     */
    public ReadOptions withLabel(String column) {
        return changed(next -> next.label = Objects.requireNonNull(column));
    }

    /** Names the columns, by heading or position from 1, whose cells are categories even where they look like numbers. */
    public ReadOptions withTextColumns(String... columns) {
        return changed(next -> next.textColumns = List.of(columns));
    }

    /** Leaves some columns of a table out of the features. */
    public ReadOptions withDroppedColumns(String... columns) {
        return changed(next -> next.droppedColumns = List.of(columns));
    }

    /** Makes features of these columns only, even of one that looks like an identifier. */
    public ReadOptions withFeatureColumns(String... columns) {
        return changed(next -> next.featureColumns = List.of(columns));
    }

    /**
     * Says what a column holds, in place of the guess; it is then never left out as an identifier. For the label,
     * {@code NUMBER} or {@code CATEGORY} settles {@link Dataset#labelsAreQuantities}.
     */
    public ReadOptions withColumnType(String column, ColumnType type) {
        Map<String, ColumnType> types = new LinkedHashMap<>(plan.columnTypes);
        types.put(Objects.requireNonNull(column), Objects.requireNonNull(type));
        return changed(next -> next.columnTypes = types);
    }

    /** Takes the row weights from a column, which is then no feature; see {@link Dataset#withRowWeights}. */
    public ReadOptions withWeightColumn(String column) {
        return withSideColumn(SideColumn.WEIGHT, column);
    }

    /** Takes from a column a term that is added to each row's score. The model needs that column in order to predict. */
    public ReadOptions withOffsetColumn(String column) {
        return withSideColumn(SideColumn.OFFSET, column);
    }

    /** As {@link #withOffsetColumn}, but adds the logarithm of the column, such as the years that a policy ran. */
    public ReadOptions withExposureColumn(String column) {
        return withSideColumn(SideColumn.EXPOSURE, column);
    }

    /** Takes each row's group from a column, which is then no feature; see {@link Dataset#withGroups}. */
    public ReadOptions withGroupColumn(String column) {
        return withSideColumn(SideColumn.GROUP, column);
    }

    /**
     * Takes each row's time from a column of dates or numbers, which stays a feature unless it is dropped; see {@link Dataset#withTimes}.
     */
    public ReadOptions withTimeColumn(String column) {
        return withSideColumn(SideColumn.TIME, column);
    }

    private ReadOptions withSideColumn(SideColumn side, String column) {
        Map<SideColumn, String> sides = new TreeMap<>(plan.sides);
        sides.put(side, Objects.requireNonNull(column));
        return changed(next -> next.sides = sides);
    }

    /** Keeps the text of some columns, such as an identifier, for {@link Dataset#keptColumns}. It changes no feature. */
    public ReadOptions withKeptColumns(String... columns) {
        return changed(next -> next.keptColumns = List.of(columns));
    }

    /** Sets whether a missing number or date is filled in, as it is by default, or refused. */
    public ReadOptions withMissingFilled(boolean filled) {
        return changed(next -> next.fillsGaps = filled);
    }

    /** Names cells such as {@code -999} that stand for a missing value in any column, besides the customary marks. */
    public ReadOptions withMissingMarks(String... marks) {
        return changed(next -> next.missingMarks = List.of(marks));
    }

    /** Says how to read a date such as 01/02/2024. Otherwise the column's other dates must show it. */
    public ReadOptions withDateOrder(DateOrder order) {
        return changed(next -> next.dates = new DateStyle(Objects.requireNonNull(order), plan.dates.firstYear()));
    }

    /** Sets the first of the hundred years that two digits stand for. Otherwise they lie around a column's years, and not far ahead. */
    public ReadOptions withFirstYear(int year) {
        if (year < 1000 || year > 9900) {
            throw new BadInputException("the first year must have four digits, but is " + year);
        }
        return changed(next -> next.dates = new DateStyle(plan.dates.order(), year));
    }

    /** Names the sheet of a workbook, by its name or its position from 1. Otherwise it is the first that holds a table. */
    public ReadOptions withSheet(String sheet) {
        return changed(next -> next.sheet = Objects.requireNonNull(sheet));
    }

    /**
     * Sets whether a row with the wrong number of cells, or with a cell that does not suit its column, is skipped with a warning. By
     * default it is refused. {@link Dataset#badRows} tells which were skipped.
     */
    public ReadOptions withBadRowsSkipped(boolean skipped) {
        return changed(next -> next.skipsBadRows = skipped);
    }

    /** Sets whether a category that a model never saw makes a row bad. By default it counts as no category, with a warning. */
    public ReadOptions withUnknownRefused(boolean refused) {
        return changed(next -> next.refusesUnseen = refused);
    }

    /**
     * Sets a listener that is told now and then, in the calling thread, the rows so far and their share of all, which is NaN if unknown.
     */
    public ReadOptions withListener(ObjDoubleConsumer<Long> listener) {
        return changed(next -> next.listener = Objects.requireNonNull(listener));
    }

    /** Sets the format. */
    public ReadOptions withFormat(Format format) {
        return changed(next -> next.table = Objects.requireNonNull(format) == Format.CSV);
    }

    /** Sets the encoding of text without a byte-order mark. Otherwise it is UTF-8 or, with a warning, windows-1252. */
    public ReadOptions withEncoding(Charset encoding) {
        return changed(next -> next.encoding = Objects.requireNonNull(encoding));
    }

    /** Sets the character between a table's cells. A space stands for any run of spaces. */
    public ReadOptions withSeparator(char separator) {
        if ("\"\r\n\0".indexOf(separator) >= 0) {
            throw new BadInputException("the separator cannot be a quote, a line end or a zero byte");
        }
        return changed(next -> next.separator = separator);
    }

    /** Sets the decimal mark, a point or a comma. In a table the other may then group thousands. */
    public ReadOptions withDecimalMark(char mark) {
        if (mark != '.' && mark != ',') {
            throw new BadInputException("the decimal mark must be a point or a comma, but is '" + mark + "'");
        }
        return changed(next -> next.decimalMark = mark);
    }

    /** Says whether a table's first row, after any title, holds the headings. */
    public ReadOptions withHeader(boolean header) {
        return changed(next -> next.header = header);
    }

    /** Sets how many threads parse the text. The default is one for each processor, and the result is the same. */
    public ReadOptions withThreads(int threads) {
        return changed(next -> next.threads = (int) Checks.positive("threads", threads));
    }

    private ReadOptions changed(Consumer<ReadPlan> change) {
        ReadPlan next = plan.copy();
        change.accept(next);
        return new ReadOptions(next);
    }
}
