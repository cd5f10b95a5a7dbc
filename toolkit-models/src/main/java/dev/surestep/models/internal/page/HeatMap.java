package dev.surestep.models.internal.page;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Sorting;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.term.TermValues;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A pair's values as colours. Of several scores it shows the one that the pair moves most. */
final class HeatMap {
    private static final int MOST_SLOTS = 24;
    private static final int MOST_CATEGORIES = 14;
    private static final double LEFT = 120;
    private static final double RIGHT = Canvas.WIDTH - 76;
    private static final double BOTTOM = 196;

    private final TermValues term;
    private final PartScale parts;
    private final int width;
    private final int score;

    HeatMap(TermValues term, PartScale parts) {
        this.term = term;
        this.parts = parts;
        width = term.scales().get(1).labels().size();
        score = Sorting.by(
                RowPicker.range(term.values().length),
                c -> -IntStream.range(0, term.values()[c].length)
                        .mapToDouble(at -> share(at) * Math.abs(term.values()[c][at]))
                        .sum())[0];
    }

    private double share(int at) {
        return term.shares().length == 0 ? 1 : term.shares()[at];
    }

    String note() {
        return parts.scores().isEmpty() ? "" : "For the class " + parts.scores().get(score) + ".";
    }

    /** Returns the slots that each drawn row or column stands for; its middle one gives the value. */
    private List<int[]> bands(int axis) {
        double[] positions = term.scales().get(axis).positions();
        double[] shares = new double[positions.length];
        IntStream.range(0, term.values()[score].length)
                .forEach(at -> shares[axis == 0 ? at / width : at % width] += share(at));
        int[] ordered = IntStream.range(0, shares.length)
                .filter(slot -> shares[slot] > 0 && Double.isFinite(positions[slot]))
                .toArray();
        int count = Math.min(MOST_SLOTS, ordered.length);
        Stream<int[]> others = Arrays.stream(Sorting.by(
                        IntStream.range(0, shares.length)
                                .filter(slot -> shares[slot] > 0 && Double.isNaN(positions[slot]))
                                .toArray(),
                        slot -> -shares[slot]))
                .limit(MOST_CATEGORIES)
                .sorted()
                .mapToObj(slot -> new int[] {slot});
        return Stream.concat(
                        IntStream.range(0, count)
                                .mapToObj(k -> Arrays.copyOfRange(
                                        ordered, k * ordered.length / count, (k + 1) * ordered.length / count)),
                        others)
                .toList();
    }

    String svg() {
        Canvas canvas = new Canvas(
                BOTTOM + 84,
                term.scales().get(0).name() + " & " + term.scales().get(1).name());
        List<int[]> down = bands(0);
        List<int[]> across = bands(1);
        double[][] cells = new double[down.size()][across.size()];
        for (int i = 0; i < cells.length; i++) {
            int[] rows = down.get(i);
            Arrays.setAll(
                    cells[i],
                    j -> Arrays.stream(rows)
                                    .anyMatch(row -> Arrays.stream(across.get(j))
                                            .anyMatch(column -> share(row * width + column) > 0))
                            ? term.values()[score][middle(rows) * width + middle(across.get(j))]
                            : Double.NaN);
        }
        double most = Arrays.stream(cells)
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isFinite)
                .map(Math::abs)
                .reduce(Math.max(Double.MIN_NORMAL, parts.least()), Math::max);
        Canvas.Ruler y = new Canvas.Ruler(0, down.size(), BOTTOM, 4);
        Canvas.Ruler x = new Canvas.Ruler(0, across.size(), LEFT, RIGHT);
        for (int i = 0; i < down.size(); i++) {
            for (int j = 0; j < across.size(); j++) {
                canvas.box(x.at(j), y.at(i) + 0.4, x.at(j + 1) + 0.4, y.at(i + 1), colour(cells[i][j] / most));
            }
            if (isLabelled(down, i)) {
                canvas.text(LEFT - 5, y.at(i + 0.5), "end", label(0, down.get(i)), 14);
            }
        }
        for (int j = 0; j < across.size(); j++) {
            if (isLabelled(across, j)) {
                canvas.text(x.at(j + 0.5), BOTTOM + 7, "end", -45, label(1, across.get(j)), 14);
            }
        }
        canvas.text(8, BOTTOM / 2, "middle", -90, term.scales().get(0).name(), 30);
        canvas.text(
                (LEFT + RIGHT) / 2, BOTTOM + 76, "middle", term.scales().get(1).name(), 48);
        for (int k = -10; k <= 10; k++) {
            canvas.box(RIGHT + 10, BOTTOM / 2 - 8 * k - 4.2, RIGHT + 20, BOTTOM / 2 - 8 * k + 4.2, colour(k / 10.0));
            if (k % 10 == 0) {
                canvas.text(RIGHT + 24, BOTTOM / 2 - 8 * k, "start", parts.label(most * k / 10), 9);
            }
        }
        return canvas.finish();
    }

    /** Every other one of many is labelled, and so is the last, which may be that of the gaps. */
    private static boolean isLabelled(List<int[]> bands, int at) {
        return bands.size() <= MOST_CATEGORIES || (bands.size() - 1 - at) % 2 == 0;
    }

    private static int middle(int[] slots) {
        return slots[slots.length / 2];
    }

    private String label(int axis, int[] slots) {
        return term.scales().get(axis).labels().get(middle(slots));
    }

    /** From blue at −1 through white to red at 1, and grey where there are no rows. */
    private static String colour(double level) {
        int[] full = level < 0 ? new int[] {0x21, 0x66, 0xac} : new int[] {0xb2, 0x18, 0x2b};
        return Double.isNaN(level)
                ? "#d9d9d9"
                : Arrays.stream(full)
                        .mapToObj(part -> Text.format("%02x", Math.round(250 + (part - 250) * Math.abs(level))))
                        .collect(Collectors.joining("", "#", ""));
    }
}
