package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Schema;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Which columns of a table are features, and which is the label.
 *
 * @param features the columns in the order of the model's, where there is a model
 * @param label the label's position, or −1 if it is absent
 * @param labelName what the label column is called, also if it is absent
 */
record Roles(List<Column> features, int label, String labelName) {
    static final Set<String> LABEL_NAMES = Set.of("label", "labels", "target", "class", "outcome");

    static Roles of(String source, Layout layout, NumberStyle style, ReadPlan plan) {
        return plan.schema instanceof Schema.Named model
                ? forModel(source, layout, style, plan, model)
                : discover(source, layout, style, plan);
    }

    /** Returns the form in which names are compared when none matches exactly. */
    static String fold(String name) {
        String composed = Normalizer.normalize(name, Normalizer.Form.NFKC);
        return composed.toLowerCase(Locale.ROOT)
                .replace('_', ' ')
                .replace('-', ' ')
                .strip();
    }

    private static Roles discover(String source, Layout layout, NumberStyle style, ReadPlan plan) {
        List<String> names = layout.names();
        // Pandas and R write the row's number or name under an empty first heading.
        int first = layout.header() != null && layout.header().cell(0).isEmpty() && names.size() > 2 ? 1 : 0;
        boolean unlabelled =
                plan.label == null && plan.schema != null && plan.schema.features() == names.size() - first;
        int label = unlabelled ? -1 : chooseLabel(source, names, plan);
        Set<Integer> texts = plan.textColumns.stream()
                .map(name -> require(source, names, name, "--text-columns"))
                .collect(Collectors.toSet());
        if (first == 1
                && label != 0
                && layout.data().stream().anyMatch(row -> !row.cell(0).isEmpty())) {
            Faults.log()
                    .info("{}: the first column has no heading, so it is left out as the names of the rows", source);
        }
        List<Column> features = IntStream.range(first, names.size())
                .filter(j -> j != label)
                .mapToObj(j -> Column.toLearn(names.get(j), j, style, texts.contains(j)))
                .toList();
        return new Roles(features, label, label < 0 ? "label" : names.get(label));
    }

    private static int chooseLabel(String source, List<String> names, ReadPlan plan) {
        if (plan.label != null) {
            return require(source, names, plan.label, "--label");
        }
        List<String> customary =
                names.stream().filter(name -> LABEL_NAMES.contains(fold(name))).toList();
        if (customary.size() > 1) {
            throw new BadInputException(source + ": the label may be column " + Faults.quote(customary.get(0)) + " or "
                    + Faults.quote(customary.get(1)) + "; say which with --label");
        }
        int label = customary.isEmpty() ? names.size() - 1 : names.indexOf(customary.get(0));
        String which = (customary.isEmpty() ? "the last column, " : "column ") + Faults.quote(names.get(label));
        Faults.log().info("{}: the label is {}; --label chooses another", source, which);
        return label;
    }

    private static Roles forModel(String source, Layout layout, NumberStyle style, ReadPlan plan, Schema.Named model) {
        List<String> names = layout.names();
        List<Schema.Field> fields = model.fields();
        Map<String, Integer> positions = positions(names);
        int label = plan.label != null ? require(source, names, plan.label, "--label") : find(positions, model.label());
        int[] found =
                fields.stream().mapToInt(field -> find(positions, field.name())).toArray();
        boolean trainedUnnamed = model.label().matches("column \\d+");
        if (layout.header() == null || (trainedUnnamed && Arrays.stream(found).anyMatch(position -> position < 0))) {
            if (plan.label == null) {
                boolean labelled = trainedUnnamed && names.size() > fields.size();
                label = labelled ? find(positions(unnamed(names.size())), model.label()) : -1;
            }
            found = inOrder(source, names.size(), label, fields, trainedUnnamed && plan.label == null);
        }
        List<Column> features = new ArrayList<>();
        for (int j = 0; j < found.length; j++) {
            String name = fields.get(j).name();
            if (found[j] < 0) {
                throw new BadInputException(source + ": the model's column " + Faults.quote(name) + " is missing");
            }
            features.add(Column.asTrained(fields.get(j), found[j], style));
        }
        return new Roles(features, label, model.label());
    }

    /** Without headings on both sides, the columns must be those of training, with or without the label. */
    private static int[] inOrder(String source, int width, int label, List<Schema.Field> fields, boolean numbered) {
        if (numbered && label >= 0) {
            Map<String, Integer> positions = positions(unnamed(width));
            return fields.stream()
                    .mapToInt(field -> find(positions, field.name()))
                    .toArray();
        }
        int[] others = IntStream.range(0, width).filter(j -> j != label).toArray();
        if (others.length != fields.size()) {
            throw new BadInputException(source + ": without headings to match, it needs the model's " + fields.size()
                    + " columns in order, but has " + others.length
                    + ". If one is the label, give its position with --label");
        }
        return others;
    }

    private static List<String> unnamed(int width) {
        return IntStream.range(0, width).mapToObj(Layout::unnamed).toList();
    }

    /** Finds a column that an option names by heading or by position. */
    private static int require(String source, List<String> names, String name, String option) {
        int found = find(positions(names), name);
        if (found < 0 && name.matches("[1-9]\\d{0,8}") && Integer.parseInt(name) <= names.size()) {
            return Integer.parseInt(name) - 1;
        }
        if (found < 0) {
            List<String> shown = names.stream().map(Faults::quote).toList();
            List<String> near = names.size() <= 30 ? shown : List.of(shown.get(0), "...", shown.get(shown.size() - 1));
            throw new BadInputException(source + ": " + option + " names " + Faults.quote(name)
                    + ", which is not a column; " + Text.suggest(Faults.quote(name), near));
        }
        return found;
    }

    /** Maps each text to its position, and also its folded form where no other text shares that. */
    static Map<String, Integer> positions(List<String> texts) {
        Map<String, Integer> positions = new HashMap<>();
        for (int j = 0; j < texts.size(); j++) {
            positions.merge(fold(texts.get(j)), j, (one, other) -> -1);
        }
        for (int j = 0; j < texts.size(); j++) {
            positions.put(texts.get(j), j);
        }
        return positions;
    }

    static int find(Map<String, Integer> positions, String text) {
        Integer exact = positions.get(text);
        return exact != null ? exact : positions.getOrDefault(fold(text), -1);
    }
}
