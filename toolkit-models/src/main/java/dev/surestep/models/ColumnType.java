package dev.surestep.models;

/** How a column of a table becomes features; see {@link ReadOptions#withColumnType}. */
public enum ColumnType {
    /** One feature, with the cell's value. */
    NUMBER,
    /** One indicator for each distinct text, exactly as it is spelt. */
    CATEGORY,
    /** A trend, and indicators of the month, weekday and hour where they vary. */
    DATE,
    /** One indicator for each word. */
    WORDS
}
