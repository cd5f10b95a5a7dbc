package dev.surestep.models;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.model.Explainer;
import dev.surestep.models.internal.term.TermValues;
import java.util.Collections;
import java.util.List;

/**
 * One summand of a linear or additive model's score: a column, a part of a date, or a pair. Its values are centred, so they average 0 on
 * the training rows. They are given at some points along one axis or two. Between two points of a number the term is straight.
 */
public final class Term {
    private final Explainer explainer;
    private final Explainer.Entry entry;
    private final Memo<TermValues> values = new Memo<>();

    Term(Explainer explainer, Explainer.Entry entry) {
        this.explainer = explainer;
        this.entry = entry;
    }

    /** Returns its name, such as {@code age}, {@code placed:hour} or {@code age & town}. */
    public String name() {
        return entry.name();
    }

    /** Returns the columns that it depends on. */
    public List<String> columns() {
        return entry.term().columns();
    }

    /**
     * Returns the standard deviation of its part in the score on the training rows; NaN for a model of an earlier release or of LIBLINEAR.
     */
    public double importance() {
        return entry.importance();
    }

    /** Returns the name of each axis; a pair has two. */
    public List<String> axes() {
        return table().scales().stream().map(TermValues.Scale::name).toList();
    }

    /**
     * Returns the points along an axis as text: numbers, dates, categories, and in brackets those that stand for a gap or for other
     * categories.
     */
    public List<String> labels(int axis) {
        return Collections.unmodifiableList(table().scales().get(axis).labels());
    }

    /** Returns the same points as numbers, with NaN for a category or a gap. A date's trend runs from 0 to 1 over the training rows. */
    public double[] points(int axis) {
        return table().scales().get(axis).positions().clone();
    }

    /** Returns its part in a score at each point. Those of a pair come row by row, with a row for each point of the first axis. */
    public double[] values(int score) {
        return table().values()[score].clone();
    }

    /** Returns the approximate standard error at each point of an additive model's curve or category, and nothing for other terms. */
    public double[] standardErrors() {
        return table().errors().clone();
    }

    /** Returns the share of the training rows around each point, or nothing if the points are only examples. */
    public double[] shares() {
        return table().shares().clone();
    }

    private TermValues table() {
        return values.get(() -> explainer.values(entry));
    }

    @Override
    public String toString() {
        return Text.format("%s %.3g", name(), importance());
    }
}
