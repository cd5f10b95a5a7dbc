package dev.surestep.models;

import dev.surestep.core.internal.Text;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;

/** A generated table with every kind of column: an identifier, numbers with gaps, categories, times and free text. */
final class Orders {
    static final String HEADER = "order_id,size,weight,shop,product,placed,note,late";

    private static final List<String> WORDS =
            List.of("please", "Rush", "gift", "leave", "at", "door", "caf\u00e9", "thanks", "call");

    private Orders() {}

    /** Returns rows without the header. No cell holds a comma. */
    static List<String> rows(int count, long seed) {
        Random random = new Random(seed);
        List<String> rows = new ArrayList<>();
        for (int row = 0; row < count; row++) {
            double size = random.nextGaussian();
            LocalDateTime placed = LocalDateTime.of(2023, 1, 1, 0, 0).plusMinutes(random.nextInt(500_000));
            String note = random.ints(6, 0, WORDS.size()).mapToObj(WORDS::get).collect(Collectors.joining(" "));
            boolean late = size + (note.contains("Rush") ? -1 : 1) + random.nextGaussian() > 0;
            rows.add(String.join(
                    ",",
                    Integer.toString(1000 + row),
                    random.nextInt(10) == 0 ? "NA" : Text.format("%.2f", size),
                    Double.toString(random.nextDouble()),
                    List.of("north", "south", "7", "").get(random.nextInt(4)),
                    "p" + (int) (600 * Math.pow(random.nextDouble(), 2)),
                    random.nextInt(20) == 0 ? "" : Text.format("%1$td/%1$tm/%1$tY %1$tR", placed),
                    note,
                    late ? "yes" : "no"));
        }
        return rows;
    }

    static Dataset read(List<String> rows, ReadOptions options) {
        return Texts.dataset(HEADER + "\n" + String.join("\n", rows), options);
    }
}
