package dev.surestep.models.internal.read.input;

import dev.surestep.models.internal.Limits;
import java.util.Arrays;

/** Cuts text into blocks of whole lines. A line ends with LF, CR LF or CR. */
public final class Blocks {
    /** Small enough to stay in the second-level cache while it is parsed. */
    public static final int SIZE = 1 << 18;

    /** Room after the text, so that a parser may read a machine word at any place. */
    private static final int SLACK = 16;

    /** A reusable buffer. Its text ends with a line end, so a parser needs no other test for the end. */
    public static final class Block {
        public byte[] bytes = new byte[SIZE + SLACK];
        public int length;
    }

    private final Input input;
    private byte[] rest = new byte[0];
    private boolean ended;

    public Blocks(Input input) {
        this.input = input;
    }

    /** Fills a block, or returns false at the end of the text. */
    public boolean next(Block block) {
        if (ended) {
            return false;
        }
        int filled = rest.length;
        reserve(block, filled);
        System.arraycopy(rest, 0, block.bytes, 0, filled);
        for (int searched = 0; ; searched = filled - 1) {
            int wanted = SIZE - filled % SIZE;
            reserve(block, filled + wanted);
            int count = input.read(block.bytes, filled, wanted);
            filled += count;
            ended = count < wanted;
            if (ended) {
                block.bytes[filled] = '\n';
                block.length = filled + 1;
                return true;
            }
            block.length = afterLastLine(block.bytes, searched, filled);
            if (block.length > 0) {
                rest = Arrays.copyOfRange(block.bytes, block.length, filled);
                return true;
            }
            if (filled >= Limits.LINE_BYTES) {
                throw new LineFault(0, "the line is longer than the limit of " + (Limits.LINE_BYTES >> 20) + " MiB");
            }
        }
    }

    public static boolean isLineEnd(int character) {
        return character == '\n' || character == '\r';
    }

    /** Returns where the next line starts, from any place in a line. */
    public static int nextLine(byte[] text, int from, int length) {
        int at = from;
        while (!isLineEnd(text[at])) {
            at++;
        }
        return text[at] == '\r' && at + 1 < length && text[at + 1] == '\n' ? at + 2 : at + 1;
    }

    private static int afterLastLine(byte[] text, int from, int to) {
        // A last CR may be the first half of CR LF.
        for (int at = text[to - 1] == '\r' ? to - 2 : to - 1; at >= from; at--) {
            if (isLineEnd(text[at])) {
                return at + 1;
            }
        }
        return 0;
    }

    private static void reserve(Block block, int length) {
        if (block.bytes.length < length + SLACK) {
            block.bytes = Arrays.copyOf(block.bytes, Math.max(length, 2 * (block.bytes.length - SLACK)) + SLACK);
        }
    }
}
