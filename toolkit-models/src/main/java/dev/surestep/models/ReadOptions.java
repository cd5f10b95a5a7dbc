package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Checks;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.read.ReadPlan;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;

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
        return forSchema(model.data.schema());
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
        ReadPlan next = plan.copy();
        next.label = Objects.requireNonNull(column);
        return new ReadOptions(next);
    }

    /** Names the columns, by heading or position from 1, whose cells are categories even where they look like numbers. */
    public ReadOptions withTextColumns(String... columns) {
        ReadPlan next = plan.copy();
        next.textColumns = List.of(columns);
        return new ReadOptions(next);
    }

    /** Sets the format. */
    public ReadOptions withFormat(Format format) {
        ReadPlan next = plan.copy();
        next.table = Objects.requireNonNull(format) == Format.CSV;
        return new ReadOptions(next);
    }

    /** Sets the encoding of text without a byte-order mark. Otherwise it is UTF-8 or, with a warning, windows-1252. */
    public ReadOptions withEncoding(Charset encoding) {
        ReadPlan next = plan.copy();
        next.encoding = Objects.requireNonNull(encoding);
        return new ReadOptions(next);
    }

    /** Sets the character between a table's cells. A space stands for any run of spaces. */
    public ReadOptions withSeparator(char separator) {
        if ("\"\r\n\0".indexOf(separator) >= 0) {
            throw new BadInputException("the separator cannot be a quote, a line end or a zero byte");
        }
        ReadPlan next = plan.copy();
        next.separator = separator;
        return new ReadOptions(next);
    }

    /** Sets the decimal mark, a point or a comma. In a table the other may then group thousands. */
    public ReadOptions withDecimalMark(char mark) {
        if (mark != '.' && mark != ',') {
            throw new BadInputException("the decimal mark must be a point or a comma, but is '" + mark + "'");
        }
        ReadPlan next = plan.copy();
        next.decimalMark = mark;
        return new ReadOptions(next);
    }

    /** Says whether a table's first row, after any title, holds the headings. */
    public ReadOptions withHeader(boolean header) {
        ReadPlan next = plan.copy();
        next.header = header;
        return new ReadOptions(next);
    }

    /** Sets how many threads parse LIBSVM text. The default is one for each processor, and the result is the same. */
    public ReadOptions withThreads(int threads) {
        ReadPlan next = plan.copy();
        next.threads = (int) Checks.positive("threads", threads);
        return new ReadOptions(next);
    }
}
