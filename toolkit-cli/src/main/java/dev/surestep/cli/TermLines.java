package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import dev.surestep.models.Classifier;
import dev.surestep.models.Model;
import dev.surestep.models.Term;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A model's terms, as {@code inspect} gives them. */
final class TermLines {
    private static final int SHOWN = 20;
    private static final int BAR = 20;

    /** A model with more terms has its points left out of the JSON. */
    private static final int MOST_WITH_POINTS = 2500;

    private TermLines() {}

    static void print(Output output, Model model) {
        List<Term> terms = model.terms();
        List<List<String>> table = new ArrayList<>(List.of(List.of("term", "importance", "", "lowest to highest")));
        for (Term term : terms.subList(0, Math.min(SHOWN, terms.size()))) {
            double share = term.importance() / terms.get(0).importance();
            table.add(List.of(
                    Text.inOneLine(term.name()),
                    Text.format("%.4g", term.importance()),
                    "#".repeat(share > 0 ? (int) Math.round(BAR * share) : 0),
                    extremes(term, model)));
        }
        int[] widths = IntStream.range(0, 3)
                .map(j -> table.stream()
                                .mapToInt(row -> row.get(j).length())
                                .max()
                                .orElse(0)
                        + 1)
                .toArray();
        output.out().println();
        table.forEach(row -> output.out()
                .println(Text.format("%-" + widths[0] + "s %" + widths[1] + "s  %-" + widths[2] + "s %s", row.toArray())
                        .stripTrailing()));
        if (terms.size() > SHOWN) {
            output.out().println(Text.format("and %,d more, which --json lists", terms.size() - SHOWN));
        }
    }

    /** Says where a term of one axis and one score is lowest and highest, among the points that have rows. */
    private static String extremes(Term term, Model model) {
        if (term.axes().size() > 1 || scores(model) > 1) {
            return "";
        }
        double[] values = term.values(0);
        double[] shares = term.shares();
        List<Integer> order = IntStream.range(0, values.length)
                .filter(at -> shares.length == 0 || shares[at] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(at -> values[at]))
                .toList();
        return order.isEmpty()
                ? ""
                : Stream.of(order.get(0), order.get(order.size() - 1))
                        .distinct()
                        .map(at -> Text.format(
                                "%+.3g at %s",
                                values[at], Text.inOneLine(term.labels(0).get(at))))
                        .collect(Collectors.joining(", "));
    }

    static int scores(Model model) {
        return model instanceof Classifier classifier && classifier.classes().size() > 2
                ? classifier.classes().size()
                : 1;
    }

    static List<Map<String, Object>> keys(Model model) {
        List<Term> terms = model.terms();
        return terms.stream()
                .map(term -> {
                    Map<String, Object> keys = Json.object(
                            "name", term.name(), "columns", term.columns(), "importance", term.importance());
                    if (model.isAdditive() && terms.size() <= MOST_WITH_POINTS) {
                        keys.put(
                                "axes",
                                IntStream.range(0, term.axes().size())
                                        .mapToObj(axis -> Json.object(
                                                "name",
                                                term.axes().get(axis),
                                                "labels",
                                                term.labels(axis),
                                                "points",
                                                term.points(axis)))
                                        .toList());
                        keys.put(
                                "values",
                                IntStream.range(0, scores(model))
                                        .mapToObj(term::values)
                                        .toList());
                        keys.put("standard_errors", term.standardErrors());
                        keys.put("shares", term.shares());
                    }
                    return keys;
                })
                .toList();
    }
}
