package dev.surestep.models.internal.read.libsvm;

import dev.surestep.models.internal.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Numbers the indices that occur, in ascending order. It is a hash table, so its size follows their count alone. */
final class IndexMap {
    private static final int FREE = -1;

    /** Random, so that no file can be made to collide. The numbering does not depend on it. */
    private final long multiplier = ThreadLocalRandom.current().nextLong() | 1;

    private int[] keys = free(16);
    private int[] columns = {};
    private int size;

    private IndexMap() {}

    /** Collects the indices, and stops early once it is clear that at least half of the span occurs. */
    static IndexMap of(List<Chunk> chunks, ChunkTotals totals) {
        IndexMap map = new IndexMap();
        Entries entries = new Entries();
        // The largest index fixes the number of features, even if its values are all zero.
        map.add(totals.largest);
        for (int i = 0; i < chunks.size() && 2L * map.size < totals.span() && map.size <= Limits.FEATURES; i++) {
            entries.unpack(chunks.get(i).entries());
            for (int entry = 0; entry < entries.count; entry++) {
                map.add(entries.indices[entry]);
            }
        }
        return map;
    }

    int size() {
        return size;
    }

    /** Returns the indices in ascending order, and makes {@link #column} ready. */
    int[] indices() {
        int[] sorted = Arrays.stream(keys).filter(key -> key != FREE).sorted().toArray();
        columns = new int[keys.length];
        for (int column = 0; column < sorted.length; column++) {
            columns[slot(sorted[column])] = column;
        }
        return sorted;
    }

    int column(int index) {
        return columns[slot(index)];
    }

    private void add(int index) {
        int slot = slot(index);
        if (keys[slot] != FREE) {
            return;
        }
        keys[slot] = index;
        if (2 * ++size > keys.length) {
            int[] old = keys;
            keys = free(2 * old.length);
            for (int key : old) {
                if (key != FREE) {
                    keys[slot(key)] = key;
                }
            }
        }
    }

    private int slot(int index) {
        long mixed = index * multiplier;
        int slot = (int) (((mixed ^ (mixed >>> Integer.SIZE)) * multiplier) >>> Integer.SIZE) & (keys.length - 1);
        while (keys[slot] != index && keys[slot] != FREE) {
            slot = (slot + 1) & (keys.length - 1);
        }
        return slot;
    }

    private static int[] free(int length) {
        int[] slots = new int[length];
        Arrays.fill(slots, FREE);
        return slots;
    }
}
