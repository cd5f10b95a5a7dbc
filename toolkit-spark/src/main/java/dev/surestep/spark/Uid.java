package dev.surestep.spark;

import org.jspecify.annotations.Nullable;

/**
 * A stage's identifier on its way past Spark's constructors. They ask for it, and Java cannot set a field before they
 * run, so it is announced to the thread first. Taking one as an argument makes a constructor's caller do that.
 */
final class Uid {
    private static final ThreadLocal<String> ANNOUNCED = new ThreadLocal<>();

    private final String text;

    private Uid(String text) {
        this.text = text;
    }

    static Uid announce(String text) {
        ANNOUNCED.set(text);
        return new Uid(text);
    }

    /** Returns a stage's field, or what it is about to be while Spark's constructors run. */
    static String orAnnounced(@Nullable String field) {
        return field != null ? field : ANNOUNCED.get();
    }

    /** Ends the announcement and returns the identifier. */
    String take() {
        ANNOUNCED.remove();
        return text;
    }
}
