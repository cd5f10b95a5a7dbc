package dev.surestep.models.internal.read.input;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The lines of a text, one by one. A reader may put lines back, or take the next one straight from the bytes. */
public final class TextLines {
    /** Holds the next line from {@link #at} on, if {@link #hasBytes} says so. */
    public final Blocks.Block block = new Blocks.Block();

    public int at;

    private final Input input;
    private final Blocks blocks;
    private final Deque<String> putBack = new ArrayDeque<>();
    private long taken;

    public TextLines(Input input) {
        this.input = input;
        blocks = new Blocks(input);
    }

    /** Returns the number of the next line, from 1. */
    public long number() {
        return taken + 1;
    }

    /** Returns the next line, or null at the end. */
    public @Nullable String next() {
        if (!putBack.isEmpty()) {
            taken++;
            return putBack.removeFirst();
        }
        if (!hasBytes()) {
            return null;
        }
        int end = at;
        for (; !Blocks.isLineEnd(block.bytes[end]); end++) {
            if (block.bytes[end] == 0) {
                throw new LineFault(0, LineFault.ZERO_BYTE).at(input.name, number());
            }
        }
        String line = input.decode(block.bytes, at, end);
        skipTo(end);
        return line;
    }

    /** Makes the lines that were last taken the next ones again. */
    public void putBack(List<String> lines) {
        for (int i = lines.size() - 1; i >= 0; i--) {
            putBack.addFirst(lines.get(i));
        }
        taken -= lines.size();
    }

    /** Tells whether there is a next line and it lies in {@link #block}. */
    public boolean hasBytes() {
        try {
            if (putBack.isEmpty() && at == block.length && blocks.next(block)) {
                at = 0;
            }
        } catch (LineFault fault) {
            throw fault.at(input.name, number());
        }
        return putBack.isEmpty() && at < block.length;
    }

    /** Passes over the line in {@link #block} that ends at the given place. */
    public void skipTo(int end) {
        at = Blocks.nextLine(block.bytes, end, block.length);
        taken++;
    }
}
