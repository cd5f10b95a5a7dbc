package dev.surestep.models.internal.data;

import dev.surestep.models.ColumnType;
import java.util.Locale;

/** A setting that a message points to. It is spelt as the Java call or, where a command says so by a system property, as its flag. */
public enum Hint {
    BAD_ROWS("ReadOptions.withBadRowsSkipped(true)", "--bad-rows skip"),
    BINOMIAL("Trainer.binomial()", "--loss binomial"),
    CALIBRATE("Trainer.withCalibration()", "--calibrate"),
    GROUP("ReadOptions.withGroupColumn", "--group"),
    RAW_COLUMNS("Model.exportOnnxForColumns", "--inputs columns"),
    TIME("ReadOptions.withTimeColumn", "--time"),
    CSV("ReadOptions.withFormat(CSV)", "--input-format csv"),
    DATE_ORDER("ReadOptions.withDateOrder", "--date-order"),
    DAY_FIRST("ReadOptions.withDateOrder(DAY_FIRST)", "--date-order day-first"),
    DECIMAL_COMMA("ReadOptions.withDecimalMark(',')", "--decimal ,"),
    DECIMAL_POINT("ReadOptions.withDecimalMark('.')", "--decimal ."),
    DROP("ReadOptions.withDroppedColumns", "--drop"),
    ENCODING("ReadOptions.withEncoding", "--encoding"),
    EXPOSURE("ReadOptions.withExposureColumn", "--exposure"),
    FEATURES("ReadOptions.withFeatureColumns", "--features"),
    FIRST_YEAR("ReadOptions.withFirstYear", "--first-year"),
    HEADER("ReadOptions.withHeader(true)", "--header"),
    KEEP("ReadOptions.withKeptColumns", "--keep"),
    LABEL("ReadOptions.withLabel", "--label"),
    LOGISTIC("Trainer.logistic()", "--loss logistic"),
    LOSS("Trainer.named", "--loss"),
    MISSING_MARKS("ReadOptions.withMissingMarks", "--missing-marks"),
    MONTH_FIRST("ReadOptions.withDateOrder(MONTH_FIRST)", "--date-order month-first"),
    NO_HEADER("ReadOptions.withHeader(false)", "--no-header"),
    STANDARD_ERRORS("Trainer.withStandardErrors", "--standard-errors"),
    NO_L2("Trainer.withL2(0)", "--l2 0"),
    OFFSET("ReadOptions.withOffsetColumn", "--offset"),
    REFUSE_UNKNOWN("ReadOptions.withUnknownRefused(true)", "--unknown refuse"),
    SEPARATOR("ReadOptions.withSeparator", "--separator"),
    SHEET("ReadOptions.withSheet", "--sheet"),
    STANDARDIZE("Trainer.withStandardization(true)", "--standardize"),
    TEXT_COLUMNS("ReadOptions.withTextColumns", "--text-columns"),
    TYPES("ReadOptions.withColumnType", "--types"),
    WEIGHT("ReadOptions.withWeightColumn", "--weight");

    private final String call;
    private final String flag;

    Hint(String call, String flag) {
        this.call = call;
        this.flag = flag;
    }

    /** Returns how to give a column a type. */
    public static String type(String column, ColumnType type) {
        return usesFlags()
                ? TYPES + " " + Faults.quote(column + "=" + type.name().toLowerCase(Locale.ROOT))
                : TYPES + "(" + Faults.quote(column) + ", " + type.name() + ")";
    }

    private static boolean usesFlags() {
        return Boolean.getBoolean("surestep.flags");
    }

    @Override
    public String toString() {
        return usesFlags() ? flag : call;
    }
}
